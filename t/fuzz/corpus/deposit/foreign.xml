<?xml version="1.0" encoding="UTF-8"?>
<!-- As another registry might write it: any order, any prefixes, and white space in values. -->
<e:deposit type="FULL" id="77" xmlns:e="urn:ietf:params:xml:ns:rde-1.0"
    xmlns:d="urn:ietf:params:xml:ns:rdeDomain-1.0" xmlns:dd="urn:ietf:params:xml:ns:domain-1.0"
    xmlns:h="urn:ietf:params:xml:ns:rdeHost-1.0" xmlns:cc="urn:ietf:params:xml:ns:contact-1.0"
    xmlns:s="urn:ietf:params:xml:ns:secDNS-1.1" xmlns:p="urn:ietf:params:xml:ns:epp-1.0">
<e:watermark> 2090-06-10T02:00:00+02:00 </e:watermark>
<e:rdeMenu><e:version>1.0</e:version><e:objURI>urn:ietf:params:xml:ns:rdeHeader-1.0</e:objURI></e:rdeMenu>
<e:deletes><d:delete><d:name>full.old</d:name></d:delete></e:deletes>
<e:contents>
<d:domain>
  <d:name>FULL.old</d:name><d:roid>D1-OLD</d:roid>
  <d:status s="clientDeleteProhibited" lang="nl">Niet <![CDATA[wissen]]> &amp; zo</d:status><d:status s="pendingTransfer"/>
  <d:rgpStatus s="autoRenewPeriod"/>
  <d:registrant>owner</d:registrant><d:contact type="tech">
    owner
  </d:contact>
  <d:ns><dd:hostObj>ns.full.old</dd:hostObj><dd:hostObj>ns.example.net</dd:hostObj></d:ns>
  <d:clID>ClientX</d:clID><d:crRr client="someone">ClientY</d:crRr><d:crDate>2080-06-01T00:00:00.5Z</d:crDate>
  <d:exDate>
    2091-06-01T00:00:00Z
  </d:exDate>
  <d:secDNS><s:maxSigLife>600</s:maxSigLife><s:dsData><s:keyTag> 7 </s:keyTag><s:alg>13</s:alg><s:digestType>2</s:digestType>
    <s:digest>00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff</s:digest></s:dsData></d:secDNS>
  <d:trnData><d:trStatus>pending</d:trStatus><d:reRr>ClientY</d:reRr><d:reDate>2090-06-08T00:00:00Z</d:reDate>
    <d:acRr>ClientX</d:acRr><d:acDate>2090-06-13T00:00:00Z</d:acDate><d:exDate>2091-06-01T00:00:00Z</d:exDate></d:trnData>
</d:domain>
<d:domain>
  <d:name>gone.old</d:name><d:roid>D2-OLD</d:roid><d:status s="pendingDelete"/><d:rgpStatus s="redemptionPeriod"/>
  <d:registrant>owner</d:registrant><d:clID>ClientX</d:clID><d:crDate>2080-01-01T00:00:00Z</d:crDate>
  <d:exDate>2091-01-01T00:00:00Z</d:exDate><d:upDate>2090-06-01T00:00:00Z</d:upDate>
</d:domain>
<d:domain>
  <d:name>lost.old</d:name><d:roid>D3-OLD</d:roid><d:status s="pendingDelete"/>
  <d:rgpStatus s="pendingDelete">endDate=2090-06-12T00:00:00Z</d:rgpStatus>
  <d:registrant>owner</d:registrant><d:clID>ClientX</d:clID><d:crDate>2080-01-01T00:00:00Z</d:crDate><d:exDate>2090-01-01T00:00:00Z</d:exDate>
</d:domain>
<d:domain>
  <d:name>xn--bcher-kva.co.old</d:name><d:roid>D4-OLD</d:roid><d:idnTableId>de</d:idnTableId><d:status s="pendingUpdate"/>
  <d:registrant>owner</d:registrant><d:clID>ClientY</d:clID><d:crDate>2080-01-01T00:00:00Z</d:crDate><d:exDate>2090-06-09T00:00:00Z</d:exDate>
</d:domain>
<h:host><h:name>ns.full.old</h:name><h:roid>H1-OLD</h:roid><h:status s="linked"/>
  <h:addr>192.0.2.1</h:addr><h:addr ip="v6">2001:DB8:0:0::1</h:addr><h:clID>ClientX</h:clID><h:crDate>2080-01-01T00:00:00Z</h:crDate></h:host>
<h:host><h:name>ns.gone.old</h:name><h:roid>H2-OLD</h:roid><h:status s="ok"/>
  <h:addr>192.0.2.2</h:addr><h:clID>ClientX</h:clID><h:crDate>2080-01-01T00:00:00Z</h:crDate></h:host>
<h:host><h:name>ns.example.net</h:name><h:roid>H3-OLD</h:roid><h:status s="ok"/><h:addr>192.0.2.3</h:addr><h:clID>ClientY</h:clID><h:crRr>ClientW</h:crRr></h:host>
<contact xmlns="urn:ietf:params:xml:ns:rdeContact-1.0">
  <id>owner</id><roid>C1-OLD</roid><status s="serverUpdateProhibited"/>
  <postalInfo type="loc"><cc:name>Zoë</cc:name><cc:org/><cc:addr><cc:city>Delft</cc:city><cc:cc>nl</cc:cc></cc:addr></postalInfo>
  <voice x="12">+31.152000000
  </voice><fax/><email>zoe@<!-- a comment -->example.net</email><clID>ClientX</clID><crDate>2080-01-01T00:00:00Z</crDate>
  <disclose flag="0"><cc:name type="loc"/><cc:email/></disclose>
</contact>
<registrar xmlns="urn:ietf:params:xml:ns:rdeRegistrar-1.0">
  <id>ClientX</id><name>X &amp; Co</name><gurid>9994</gurid>
  <postalInfo type="int"><addr><street>Kade 1</street><street>Floor 2</street><city>Delft</city><cc>NL</cc></addr></postalInfo>
  <email>x@example.net</email><url>www.example.net</url><whoisInfo><name>whois.example.net</name></whoisInfo>
</registrar>
<registrar xmlns="urn:ietf:params:xml:ns:rdeRegistrar-1.0"><id>ClientY</id><name>Y</name><status>terminated</status></registrar>
<registrar xmlns="urn:ietf:params:xml:ns:rdeRegistrar-1.0"><id>ClientW</id><name>W</name><status>terminated</status></registrar>
<NNDN xmlns="urn:ietf:params:xml:ns:rdeNNDN-1.0"><aName>nic.old</aName><nameState>blocked</nameState></NNDN>
<idnTableRef xmlns="urn:ietf:params:xml:ns:rdeIDN-1.0" id="de"><url>https://nic.old/de</url><urlPolicy>https://nic.old/</urlPolicy></idnTableRef>
<watch xmlns="urn:example:watch-1.0"><name>full.old</name></watch>
<eppParams xmlns="urn:ietf:params:xml:ns:rdeEppParams-1.0">
  <version>1.0</version><lang>en</lang><objURI>urn:ietf:params:xml:ns:domain-1.0</objURI>
  <svcExtension><p:extURI>urn:ietf:params:xml:ns:epp:fee-1.0</p:extURI></svcExtension>
  <dcp><p:access><p:all/></p:access><p:statement><p:purpose/><p:recipient><p:ours/></p:recipient><p:retention><p:stated/></p:retention></p:statement></dcp>
</eppParams>
<policy xmlns="urn:ietf:params:xml:ns:rdePolicy-1.0" scope="//e:deposit/e:contents/d:domain" element="d:registrant"/>
<policy xmlns="urn:ietf:params:xml:ns:rdePolicy-1.0" scope="//e:deposit/e:contents/d:domain" element="d:contact[@type='tech']"/>
<header xmlns="urn:ietf:params:xml:ns:rdeHeader-1.0">
  <tld>old</tld>
  <count uri="urn:ietf:params:xml:ns:rdeDomain-1.0">4
  </count>
  <count uri="urn:ietf:params:xml:ns:rdeDomain-1.0" rcdn="co.old">1</count>
  <count uri="urn:ietf:params:xml:ns:rdeHost-1.0">3</count>
  <count uri="urn:ietf:params:xml:ns:rdeContact-1.0">1</count>
  <count uri="urn:ietf:params:xml:ns:rdeRegistrar-1.0">3</count>
  <count uri="urn:ietf:params:xml:ns:rdeNNDN-1.0">1</count>
  <count uri="urn:ietf:params:xml:ns:rdeIDN-1.0">1</count>
</header>
</e:contents>
</e:deposit>
