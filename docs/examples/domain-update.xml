<?xml version="1.0" encoding="UTF-8"?>
<!-- Delegates the domain to that host, and gives it that registrant. -->
<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">
  <command>
    <update>
      <domain:update xmlns:domain="urn:ietf:params:xml:ns:domain-1.0">
        <domain:name>first.example</domain:name>
        <domain:add>
          <domain:ns>
            <domain:hostObj>ns1.first.example</domain:hostObj>
          </domain:ns>
        </domain:add>
        <domain:chg>
          <domain:registrant>first-owner</domain:registrant>
        </domain:chg>
      </domain:update>
    </update>
    <clTRID>domain-update</clTRID>
  </command>
</epp>
