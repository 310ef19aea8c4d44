<?xml version="1.0" encoding="UTF-8"?>
<!-- Shows the oldest message in the queue. -->
<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">
  <command>
    <poll op="req"/>
    <clTRID>poll</clTRID>
  </command>
</epp>
