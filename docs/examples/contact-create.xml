<?xml version="1.0" encoding="UTF-8"?>
<!-- Makes a contact, to be the registrant. -->
<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">
  <command>
    <create>
      <contact:create xmlns:contact="urn:ietf:params:xml:ns:contact-1.0">
        <contact:id>first-owner</contact:id>
        <contact:postalInfo type="int">
          <contact:name>Example Holder</contact:name>
          <contact:addr>
            <contact:street>12 Harbour Road</contact:street>
            <contact:city>Wellington</contact:city>
            <contact:cc>NZ</contact:cc>
          </contact:addr>
        </contact:postalInfo>
        <contact:voice>+64.45550100</contact:voice>
        <contact:email>holder@example.net</contact:email>
        <contact:authInfo>
          <contact:pw>Tq8#mZ2v!Lr6Wc9$Hd4x</contact:pw>
        </contact:authInfo>
      </contact:create>
    </create>
    <clTRID>contact-create</clTRID>
  </command>
</epp>
