<?xml version="1.0" encoding="UTF-8"?>
<!-- Asks for the domain. Send it as the other registrar. -->
<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">
  <command>
    <transfer op="request">
      <domain:transfer xmlns:domain="urn:ietf:params:xml:ns:domain-1.0">
        <domain:name>first.example</domain:name>
        <domain:authInfo>
          <domain:pw>Tq8#mZ2v!Lr6Wc9$Hd4x</domain:pw>
        </domain:authInfo>
      </domain:transfer>
    </transfer>
    <clTRID>domain-transfer</clTRID>
  </command>
</epp>
