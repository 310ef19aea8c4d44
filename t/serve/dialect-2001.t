#!/usr/bin/perl

# The host mapping of April 2001, beside STD 69 on the same repository.
# The client checks every frame that it gets against the schema of its dialect.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(auth_info element statuses);

plan skip_all => 'built without the 2001 dialect' if !-d Harness->root . '/backend/serve/dialect2001';

my $t = Harness->new->run(<<'EOF');
server {
    %%SERVER_0%%
}

server {
    %%SERVER_1%%
    epp_dialect 2001;
}
EOF

my $XSI = 'http://www.w3.org/2000/10/XMLSchema-instance';
my $serial = 0;

sub frame {
	my ($message) = @_;

	return '<?xml version="1.0" standalone="no"?>' . element(epp => { xmlns => 'urn:iana:xml:ns:epp',
		'xmlns:xsi' => $XSI, 'xsi:schemaLocation' => 'urn:iana:xml:ns:epp epp.xsd' }, $message);
}

sub ask {
	my ($client, @body) = @_;

	return $client->request(frame(element(command => @body, '<unspec/>', element(clTRID => 'OLD-' . ++$serial))));
}

sub mapped {
	my ($kind, $name, @content) = @_;
	my $uri = "urn:iana:xml:ns:$kind";

	return element("$kind:$name", { "xmlns:$kind" => $uri, 'xsi:schemaLocation' => "$uri $kind.xsd" }, @content);
}

sub connect_as {
	my ($id) = @_;

	return $t->client($id, port => $t->port(1), schema => Harness->root . '/schemas/host-2001.xsd');
}

sub creds {
	my ($id, %given) = @_;

	return element(creds => element(clID => $id), element(pw => $given{pw} // $t->registry->password($id)),
		$given{new} ? element(newPW => $given{new}) : (),
		element(options => element(version => $given{version} // '1.0'), element(lang => $given{lang} // 'en-US')));
}

sub login {
	my ($client, $id, %given) = @_;

	return ask($client, creds($id, %given),
		element(login => element(svcs => map { mapped($_, 'svc') } @{ $given{services} // ['host'] })));
}

sub session {
	my ($id, %given) = @_;
	my $client = connect_as($id);

	login($client, $id, %given)->expect(1000);

	return $client;
}

sub name  { my (@names) = @_; return map { element('host:name', $_) } @names }
sub addr  { my (@all) = @_; return map { element('host:addr', { ip => /:/ ? 'v6' : 'v4' }, $_) } @all }
sub au_id { my (@ids) = @_; return element(auID => element(clTRID => $ids[0]), element(svTRID => $ids[1])) }
sub ids   { my ($response) = @_; return $response->texts('*[local-name() = "trID"]/*') }

sub host {
	my ($client, $verb, @content) = @_;

	return ask($client, element($verb => mapped(host => $verb, @content)));
}

# An update or a delete, with the transaction ids that authorize it.
sub change {
	my ($client, $verb, $ids, @content) = @_;

	return ask($client, element($verb => mapped(host => $verb, @content), au_id(@$ids)));
}

sub shown_ids { my ($client, $name) = @_; return [ host($client, info => name($name))->texts('host01:auID/*') ] }

my ($new_x, $new_y) = map { $t->session($_) } qw(ClientX ClientY);
my ($x, $y) = map { session($_) } qw(ClientX ClientY);

$new_x->domain(create => $_, auth_info('domain'))->expect(1000) for qw(a.example b.example moved.example);

subtest 'greeting and hello' => sub {
	for my $greeting ($x->greeting, $x->request(frame('<hello/>'))) {
		is(join(' ', $greeting->texts('epp01:svcMenu/*[text()]')), '1.0 en-US', 'options');
		is($greeting->count('epp01:svcMenu/host01:svc'), 1, 'hosts');
		like($greeting->xml, qr/xmlns:xsi="\Q$XSI\E"/, 'the xsi of its day');
	}

	like($x->hello->expect(2001)->text('epp01:msg'), qr/April 2001/, 'STD 69 is told where it is');
	is($new_x->request(frame('<hello/>'))->code, 2001, 'and the other way round');
};

subtest 'login and logout' => sub {
	$t->registry->add_registrar('ClientZ');

	my $z = connect_as('ClientZ');
	my $check = element(check => mapped(host => 'check', name('ns.a.example')));

	is(ask($z, $check)->code, 2002, 'before login');
	is(ask($z, '<logout/>')->code, 2002, 'logout before login');
	is(ask($z, creds('ClientZ'), $check)->code, 2102, 'session-less');
	is(ask($z, element(login => element(svcs => mapped(host => 'svc'))))->code, 2003, 'no creds');
	is(login($z, 'ClientZ', version => '2.0')->code, 2100, 'version');
	is(login($z, 'ClientZ', lang => 'fr')->code, 2102, 'language');
	unlike(login($z, 'ClientZ', pw => 'tiny')->expect(2005)->xml, qr/tiny/, 'a password is not echoed');
	unlike(ask($z, creds('ClientZ') =~ s/\bpw>/password>/gr, '<login/>')->expect(2001)->xml,
		qr/pw-ClientZ/, 'nor under another name');
	is(login($z, 'ClientZ', new => 'changed-1', services => [qw(contact domain host)])->code, 1000,
		'with a new password, and services that are not offered');
	is(login($z, 'ClientZ', pw => 'changed-1')->code, 2002, 'twice');
	is(ask($z, creds('ClientZ', pw => 'changed-1'), $check)->code, 2002, 'creds in a session');
	is(ask($z, '<logout/>')->code, 1500, 'logout');
	ok($z->is_closed, 'closed');

	is($t->client('ClientZ')->login(ClientZ => 'changed-1')->code, 1000, 'one password for both dialects');
	is(ask(session('ClientZ', pw => 'changed-1', services => ['domain']), $check)->code, 2307, 'hosts not named');

	$z = session('ClientZ', pw => 'changed-1');
	$t->ctl(qw(registrar suspend ClientZ));
	is(ask($z, $check)->code, 2200, 'suspended, and not 2501, which is a time-out here');
	ok($z->is_closed, 'closed');
};

subtest 'the life of a host' => sub {
	my $created = host($x, create => name('NS1.a.example'),
		addr(qw(192.0.2.1 198.51.100.1 2001:DB8:0:0:8:800:0:1 ::FFFF:203.0.113.7)))->expect(1000);
	my @ids = ids($created);
	my $standard = $new_x->host(info => 'ns1.a.example');

	is($ids[0], "OLD-$serial", 'clTRID');
	is($created->text('host01:creData/host01:name'), 'ns1.a.example', 'name');
	is($created->text('host01:roid'), $standard->text('host:roid'), 'the same object in STD 69');
	is(join(' ', $standard->texts('host:addr')), '192.0.2.1 198.51.100.1 2001:db8::8:800:0:1 203.0.113.7',
		'a mapped address is the IPv4 address');

	my @names = (qw(Ns1.A.example ns2.a.example), 'not a name');
	my $checked = host($y, check => name(@names));

	is(join('', $checked->texts('host01:cd/@x')), '+--', 'check');
	is_deeply([ $checked->texts('host01:cd') ], \@names, 'which echoes the names');

	my $info = host($x, info => name('ns1.a.example'));

	is(join(' ', map { $_->localname } $info->nodes('host01:infData/*')),
		'name roid addr addr addr addr clID crID crDate auID', 'info');
	is_deeply([ $info->texts('host01:auID/*') ], \@ids, 'the auID is the trID of the create');
	is(host($y, info => name('ns1.a.example'))->expect(1000)->count('host01:auID'), 0, 'for the sponsor only');

	my $updated = change($x, update => \@ids, name('ns1.a.example'), element('host:add', addr('192.0.2.2')),
		element('host:rem', addr(qw(2001:db8::8:800:0:1 ::ffff:203.0.113.7))), element('host:chg', name('ns2.b.example')));

	is($updated->expect(1000)->count('epp01:resData'), 0, 'update');
	$info = host($x, info => name('ns2.b.example'));
	is(join(' ', $info->texts('host01:addr')), '192.0.2.1 198.51.100.1 192.0.2.2', 'its addresses');
	is($info->text('host01:upID'), 'ClientX', 'upID');

	is(change($x, update => \@ids, name('ns2.b.example'))->code, 1302, 'an empty update');
	is(change($x, update => [ $ids[0], 'WRONG' ], name('ns2.b.example'))->code, 2202, 'wrong svTRID');
	is(change($x, delete => [ 'WRONG', $ids[1] ], name('ns2.b.example'))->code, 2202, 'wrong clTRID');
	is(host($x, delete => name('ns2.b.example'))->code, 2003, 'no auID');
	is(change($y, delete => \@ids, name('ns2.b.example'))->code, 2201, 'the auID does not stand for sponsorship');
	is(change($x, delete => \@ids, name('ns2.b.example'))->code, 1000, 'delete');
	is($new_x->host(info => 'ns2.b.example')->code, 2303, 'gone in STD 69');
	is(change($x, delete => \@ids, name('ns2.b.example'))->code, 2303, 'twice');
};

subtest 'addresses' => sub {
	my $refused = host($x, create => name('ns.example.net'), addr('192.0.2.1'));

	is($refused->code, 2306, 'none on an external host');
	is($refused->text('epp01:value'), '192.0.2.1', 'the value');
	like($refused->text('epp01:msg'), qr/^Parameter value policy error: .*outside/, 'the reason');
	is(host($x, create => name('ns.a.example'), addr($_))->code, 2306, "$_ is not public") for qw(10.0.0.1 ::ffff:127.0.0.1);
	is(host($x, create => name('ns.a.example'), addr('192.0.2'))->code, 2005, 'malformed');
	is(host($x, create => name('ns.unknown.example'), addr('192.0.2.1'))->code, 2303, 'no parent');

	my @ids = ids(host($x, create => name('ns.example.net'))->expect(1000));
	my $inward = element('host:chg', name('in.a.example'));

	is(host($x, create => name('ns.example.net'))->code, 2302, 'twice');
	is(host($x, info => name('ns.example.net'))->expect(1000)->count('host01:addr'), 0, 'info without addresses');
	is(change($x, update => \@ids, name('ns.example.net'), $inward)->code, 2306, 'a new name in a zone needs one');
	is($new_x->host(info => 'in.a.example')->code, 2303, 'so nothing changed');
	is(change($x, update => \@ids, name('ns.example.net'), element('host:add', addr('192.0.2.1')), $inward)->code,
		1000, 'with one');
	is(change($x, update => \@ids, name('in.a.example'), element('host:chg', name('ns.example.net')))->code,
		2306, 'and it cannot take it outside');
};

subtest 'the auID of a host from STD 69' => sub {
	my ($only) = ids($new_x->host(create => 'ns.moved.example', { cltrid => '' })->expect(1000));

	is_deeply(shown_ids($x, 'ns.moved.example'), [ $only, $only ], 'the svTRID stands in for a clTRID');
	is(change($x, update => [ $only, $only ], name('ns.moved.example'), element('host:add', addr('192.0.2.1')))->code,
		1000, 'and authorizes');

	my @transfer = ids($new_y->domain(transfer => 'moved.example', auth_info('domain'), { op => 'request' }));

	is_deeply(shown_ids($x, 'ns.moved.example'), [ $only, $only ], 'a pending transfer does not change it');
	is(change($x, delete => [ $only, $only ], name('ns.moved.example'))->code, 2304, 'but holds the host');
	$new_x->domain(transfer => 'moved.example', { op => 'approve' })->expect(1000);

	is_deeply(shown_ids($y, 'ns.moved.example'), \@transfer, 'then it is that of the transfer request');
	is(host($y, info => name('ns.moved.example'))->count('host01:trDate'), 1, 'trDate');
	is(change($y, delete => [ $only, $only ], name('ns.moved.example'))->code, 2202, 'the old one is void');
	is(change($y, delete => \@transfer, name('ns.moved.example'))->code, 1000, 'the new one works');

	my @later = ids(host($y, create => name('later.moved.example')));

	is_deeply(shown_ids($y, 'later.moved.example'), \@later, 'a host made after the transfer has its own');
};

subtest 'statuses, links and review, which only STD 69 can show' => sub {
	my @ids = ids(host($x, create => name('ns.example.org')));
	my $rename = element('host:chg', name('ns2.example.org'));
	my $lock = statuses(host => qw(clientDeleteProhibited clientUpdateProhibited));

	$new_x->host(update => 'ns.example.org', element('host:add', $lock))->expect(1000);
	like(change($x, delete => \@ids, name('ns.example.org'))->expect(2304)->text('epp01:msg'),
		qr/clientDeleteProhibited/, 'a status forbids a delete, and is named');
	is(change($x, update => \@ids, name('ns.example.org'), $rename)->code, 2304, 'and an update');

	@ids = ids(host($x, create => name('used.example.org')));
	$new_x->domain(update => 'a.example', element('domain:add', element('domain:ns',
		element('domain:hostObj', 'used.example.org'))))->expect(1000);
	is(change($x, delete => \@ids, name('used.example.org'))->code, 2305, 'a host in use');

	@ids = ids(host($x, create => name('free.example.org')));
	$t->ctl('set', 'review-host=create,update,delete');
	is(host($x, create => name('held.example.org'))->code, 2304, 'a create that would be held');
	is(change($x, update => \@ids, name('free.example.org'), $rename)->code, 2304, 'an update');
	is(change($x, delete => \@ids, name('free.example.org'))->code, 2304, 'a delete');
	is($new_x->host(info => 'held.example.org')->code, 2303, 'nothing was made');
	is($new_x->host(info => 'free.example.org')->statuses, 'ok', 'nothing is held');
	$t->ctl('set', 'review-host=');
};

subtest 'poll' => sub {
	$new_x->messages;
	is(ask($x, '<poll op="req"/>')->code, 1300, 'empty');
	$t->ctl(qw(message send ClientX), $_) for 'Closed on <Sunday>', 'Open again';

	my $message = ask($x, '<poll op="req"/>')->expect(1301);
	my $ack = sprintf '<poll op="ack" msgID="%s"/>', $message->text('epp01:msg/@id');

	is($message->text('epp01:msg'), 'Closed on <Sunday>', 'the message is the result text');
	is($message->text('epp01:msgQ/@count'), 2, 'count');
	is(ask($x, $ack)->expect(1000)->text('epp01:msgQ/@count'), 1, 'ack');
	is(ask($x, $ack)->code, 2303, 'twice');
	is(ask($x, '<poll op="ack"/>')->code, 2003, 'without an id');
};

subtest 'bad commands' => sub {
	my $info = element(info => mapped(host => 'info', name('ns.a.example')));
	my $untagged = $x->request(frame(element(command => $info)))->expect(2003);
	my @ids = ids($untagged);

	is($ids[0], $ids[1], 'a clTRID is mandatory, also in the response');
	is($x->request('<epp')->code, 2001, 'not XML');
	is($x->request(frame('<greeting/>'))->code, 2001, 'a greeting');
	is(ask($x)->code, 2001, 'no command');
	is(ask($x, '<ping/>')->code, 2000, 'an unknown one');
	is(ask($x, '<check/>')->code, 2001, 'no object');
	is(ask($x, element(check => mapped(host => 'delete', name('ns.a.example'))))->code, 2001, 'another verb inside');
	is(ask($x, element(check => mapped(domain => 'check')))->code, 2307, 'a domain');
	is(change($x, $_ => \@ids, name('ns.a.example'))->code, 2101, $_) for qw(renew transfer);
	is(host($x, check => name(map {"n$_.example.net"} 1 .. 51))->code, 2306, 'too many names');
	is(change($x, update => \@ids, name('ns.a.example'), element('host:add', statuses(host => 'clientDeleteProhibited')))->code,
		2001, 'a status');
	is($x->request(frame(element(command => $info, element(unspec => mapped(extra => 'data')),
		element(clTRID => 'OLD-0'))))->code, 2103, 'an extension');
};

subtest 'failed logins' => sub {
	my $client = connect_as('ClientY');

	is(login($client, 'ClientX')->code, 2200, 'with the certificate of another');
	is(login($client, 'ClientY', pw => 'not-this')->code, 2200, 'wrong password') for 1, 2;
	ok($client->is_closed, 'the third closes');
};

$t->finish;
