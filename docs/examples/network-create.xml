<?xml version="1.0" encoding="UTF-8"?>
<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">
  <command>
    <create>
      <create xmlns="urn:ietf:params:xml:ns:ipnetwork-1.0">
        <ipRange version="v4">
          <startAddress>10.1.0.0</startAddress>
          <endAddress>10.1.255.255</endAddress>
        </ipRange>
        <organization>GB-MILL</organization>
        <allocType>allocation</allocType>
        <reverseDNS>
          <ipRange version="v4">
            <startAddress>10.1.0.0</startAddress>
            <endAddress>10.1.1.1</endAddress>
          </ipRange>
          <hostName>ns.example.net</hostName>
        </reverseDNS>
      </create>
    </create>
  </command>
</epp>
