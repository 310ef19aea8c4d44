<?xml version="1.0" encoding="UTF-8"?>
<!-- Makes a name server under the domain, with its glue. -->
<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">
  <command>
    <create>
      <host:create xmlns:host="urn:ietf:params:xml:ns:host-1.0">
        <host:name>ns1.first.example</host:name>
        <host:addr ip="v4">192.0.2.53</host:addr>
        <host:addr ip="v6">2001:db8::53</host:addr>
      </host:create>
    </create>
    <clTRID>host-create</clTRID>
  </command>
</epp>
