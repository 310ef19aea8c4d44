<deposit type="FULL" id="1" xmlns="urn:ietf:params:xml:ns:rde-1.0" xmlns:d="urn:ietf:params:xml:ns:domain-1.0" xmlns:s="urn:ietf:params:xml:ns:secDNS-1.1">
<watermark>2020-01-10T00:00:00Z</watermark>
<contents>
<header xmlns="urn:ietf:params:xml:ns:rdeHeader-1.0"><tld>old</tld><count uri="urn:ietf:params:xml:ns:rdeDomain-1.0">4</count><count uri="urn:ietf:params:xml:ns:rdeRegistrar-1.0">1</count></header>
<registrar xmlns="urn:ietf:params:xml:ns:rdeRegistrar-1.0"><id>ClientX</id><name>X</name></registrar>
<domain xmlns="urn:ietf:params:xml:ns:rdeDomain-1.0"><name>a.old</name><roid>A-OLD</roid><status s="ok"/><rgpStatus s="addPeriod"/><rgpStatus s="renewPeriod"/><ns><d:hostAttr><d:hostName>ns.a.old</d:hostName><d:hostAddr>192.0.2.1</d:hostAddr></d:hostAttr></ns><clID>ClientX</clID><crDate>2020-01-08T00:00:00Z</crDate><exDate>2022-01-08T00:00:00Z</exDate><secDNS><s:keyData><s:flags>257</s:flags><s:protocol>3</s:protocol><s:alg>15</s:alg><s:pubKey>AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=</s:pubKey></s:keyData></secDNS></domain>
<domain xmlns="urn:ietf:params:xml:ns:rdeDomain-1.0"><name>b.old</name><roid>B-OLD</roid><status s="pendingCreate"/><clID>ClientX</clID></domain>
<domain xmlns="urn:ietf:params:xml:ns:rdeDomain-1.0"><name>c.old</name><roid>C-OLD</roid><status s="pendingDelete"/><clID>ClientX</clID><exDate>2021-01-08T00:00:00Z</exDate></domain>
<domain xmlns="urn:ietf:params:xml:ns:rdeDomain-1.0"><name>d.old</name><roid>D-OLD</roid><status s="pendingDelete"/><rgpStatus s="pendingRestore"/><clID>ClientX</clID><exDate>2021-01-08T00:00:00Z</exDate></domain>
</contents>
</deposit>
