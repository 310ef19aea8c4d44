<?xml version="1.0" encoding="UTF-8"?>
<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">
  <command>
    <create>
      <contact:create xmlns:contact="urn:ietf:params:xml:ns:contact-1.0">
        <contact:id>millnet</contact:id>
        <contact:postalInfo type="int">
          <contact:name>Millnet Ltd</contact:name>
          <contact:addr>
            <contact:city>Leeds</contact:city>
            <contact:cc>GB</contact:cc>
          </contact:addr>
        </contact:postalInfo>
        <contact:email>noc@example.net</contact:email>
        <contact:authInfo>
          <contact:pw/>
        </contact:authInfo>
      </contact:create>
    </create>
    <extension>
      <brorg:create xmlns:brorg="urn:ietf:params:xml:ns:brorg-1.0">
        <brorg:organization>GB-MILL</brorg:organization>
        <brorg:contact type="admin">first-owner</brorg:contact>
      </brorg:create>
    </extension>
  </command>
</epp>
