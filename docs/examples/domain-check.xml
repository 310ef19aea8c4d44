<?xml version="1.0" encoding="UTF-8"?>
<!-- Are these names free? -->
<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">
  <command>
    <check>
      <domain:check xmlns:domain="urn:ietf:params:xml:ns:domain-1.0">
        <domain:name>first.example</domain:name>
        <domain:name>second.example</domain:name>
      </domain:check>
    </check>
    <clTRID>domain-check</clTRID>
  </command>
</epp>
