<?xml version="1.0" encoding="UTF-8"?>
<!-- Registers a domain for two years. -->
<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">
  <command>
    <create>
      <domain:create xmlns:domain="urn:ietf:params:xml:ns:domain-1.0">
        <domain:name>first.example</domain:name>
        <domain:period unit="y">2</domain:period>
        <domain:authInfo>
          <domain:pw>Tq8#mZ2v!Lr6Wc9$Hd4x</domain:pw>
        </domain:authInfo>
      </domain:create>
    </create>
    <clTRID>domain-create</clTRID>
  </command>
</epp>
