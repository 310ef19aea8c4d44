#!/usr/bin/perl

# Bad input gets its code, its clTRID and a reason, keeps the session, and gives no secret away.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;
my $x = $t->session('ClientX');
my $name = name_of(domain => 'a.example');
my $host = name_of(host => 'ns.example.net');

sub frame {
	my ($body, @options) = @_;

	return command($body, cltrid => 'MINE', @options);
}

sub domain {
	my ($verb, @content) = @_;

	return element($verb => element("domain:$verb", @content));
}

my $check = frame(domain(check => $name));
my $foreign = '<o:check xmlns:o="urn:example:other"/>';

# The code, the element that is named, what is wrong, and the frame.
for (
	[ 2000, 'register', 'an unknown command', frame('<register/>') ],
	[ 2001, 'undef', 'a cut frame', substr $check, 0, -3 ],
	[ 2001, 'undef', 'a bare ampersand', $check =~ s/a\.example/a&b/r ],
	[ 2001, 'undef', 'an unquoted attribute', frame('<poll op=req/>') ],
	[ 2001, 'undef', 'an undeclared prefix', frame('<check><o:check/></check>') ],
	[ 2001, 'undef', 'two messages', $check . '<epp/>' ],
	[ 2001, 'undef', 'a DOCTYPE', $check =~ s/<epp/<!DOCTYPE epp [<!ENTITY e "a">]><epp/r ],
	[ 2001, 'undef', '5000 elements', frame(domain(check => $name x 5000)) ],
	[ 2001, 'undef', '65 attributes', frame(element(poll => { map { ("a$_" => 1) } 1 .. 65 })) ],
	[ 2001, 'epp', 'another namespace', $check =~ s/epp-1\.0/epp-0.4/r ],
	[ 2001, 'undef', 'a namespace with an ampersand', $check =~ s/epp-1\.0/a&amp;b/r ],
	[ 2001, 'undef', 'one that libxml2 takes for any', frame(domain(check => '<name xmlns="urn:*">a.example</name>')) ],
	[ 2001, 'command', 'no command', frame('') ],
	[ 2001, 'check', 'no object', frame('<check/>') ],
	[ 2001, 'logout', 'a logout that is not empty', frame('<logout><now/></logout>') ],
	[ 2001, 'delete', 'a delete under <check>', frame("<check><domain:delete>$name</domain:delete></check>") ],
	[ 2001, 'colour', 'an unknown element', frame(domain(check => $name, '<domain:colour/>')) ],
	[ 2001, 'a', 'depth', frame(domain(check => '<domain:a>' x 40, '</domain:a>' x 40)) ],
	[ 2003, 'create', 'a missing element', frame(domain(create => $name)) ],
	[ 2003, 'create', 'a missing first element', frame(domain('create')) ],
	[ 2003, 'poll', 'a missing attribute', frame('<poll/>') ],
	[ 2004, 'period', 'a number out of range', frame(domain(create => $name, period(100), auth_info('domain'))) ],
	[ 2005, 'period', 'not a number', frame(domain(create => $name, period('two'), auth_info('domain'))) ],
	[ 2005, 'poll', 'not in an enumeration', frame('<poll op="peek"/>') ],
	[ 2005, 'name', 'too long a value', frame(domain(info => name_of(domain => 'x' x 256))) ],
	[ 2005, 'name', 'markup in a value', frame(domain(info => name_of(domain => '<&">.example'))) ],
	[ 2101, 'renew', 'no such verb', frame("<renew><host:renew>$host</host:renew></renew>") ],
	[ 2102, 'authInfo', 'another kind of authInfo',
		frame(domain(create => $name, '<domain:authInfo><domain:ext>', element('host:check', $host),
			'</domain:ext></domain:authInfo>')) ],
	[ 2103, 'check', 'an unknown extension', frame(domain(check => $name), extension => $foreign) ],
	[ 2103, 'undef', 'one with an ampersand', frame(domain(check => $name), extension => $foreign =~ s/other/a&#38;b/r) ],
	[ 2103, 'update', 'a misplaced extension',
		frame(domain(check => $name), extension => '<rgp:update><rgp:restore op="request"/></rgp:update>') ],
	[ 2306, 'check', '51 names', frame(domain(check => $name x 51)) ],
	[ 2307, 'check', 'an unknown object', frame("<check>$foreign</check>") ],
) {
	my ($code, $element, $fault, $frame) = @$_;
	my $r = $x->request($frame);

	is(join(' ', $r->texts('epp:result/@code'), map({ $_->localname } $r->nodes('epp:value/*')),
		$r->texts('epp:clTRID'), $r->reason =~ /\w \w/ ? 'reason' : ()), "$code $element MINE reason", $fault)
		or diag $r->xml;
}

is($x->request($x->greeting->xml)->code, 2001, 'a greeting from a client');
is($x->request($x->poll->xml)->code, 2001, 'a response from a client');
is($x->request($check =~ s{<command>.*</command>}{<hello><there/></hello>}r)->code, 2001,
	'a hello that is not empty');
is($x->domain(info => 'a.example')->code, 2303, 'none of it created anything');
is($x->domain(create => 'a.example', period(100), auth_info('domain'))->text('epp:value/*'), 100,
	'a wrong value is quoted');

is($x->run('<poll op="req"/>', cltrid => 'a&lt;&amp;b')->text('epp:clTRID'), 'a<&b', 'a clTRID with markup');
is($x->run('<poll op="req"/>', cltrid => '')->count('epp:clTRID'), 0, 'no clTRID');

for my $length (2, 65) {
	my $r = $x->run('<poll op="req"/>', cltrid => 'x' x $length);

	is($r->code . ' ' . $r->count('epp:trID/epp:clTRID'), '2005 0', "a clTRID of $length is not echoed");
}

my @sessions = ($x, map { $t->session('ClientY') } 1 .. 3);
my %svtrids = map { $_->poll->text('epp:svTRID') => 1 } (@sessions) x 25;

is(scalar keys %svtrids, 100, 'svTRIDs are unique');

$x->domain(create => 'a.example', auth_info(domain => 'right-SECRET'))->expect(1000);

my $login = '<login><clID>ClientX</clID>%s<options><version>1.0</version><lang>en</lang></options>'
	. '<svcs><objURI>urn:example:any</objURI></svcs></login>';
my %logins = (
	'a long password'     => '<pw>a-far-too-long-SECRET</pw>',
	'a long new password' => '<pw>password</pw><newPW>a-far-too-long-SECRET</newPW>',
	'a misspelt pw'       => '<password>SECRET</password>',
	'a misspelt newPW'    => '<pw>password</pw><newPw>SECRET</newPw>',
	'a broken password'   => '<pw>&SECRET</pw>',
	'a wrong password'    => '<pw>SECRET</pw>',
);
my %proofs = (
	'a wrong authInfo'    => auth_info(domain => 'SECRET'),
	'a bad roid'          => auth_info(domain => 'SECRET', roid => '!'),
	'a bare authInfo'     => element('domain:authInfo', 'SECRET'),
	'a misspelt authInfo' => element('domain:authinfo', 'SECRET'),
);

sub is_discreet {
	my ($response, $case) = @_;

	return ok($response->code >= 2000 && $response->xml !~ /SECRET/, "$case is not echoed");
}

is_discreet($t->client('ClientX')->run(sprintf $login, $logins{$_}), $_) for sort keys %logins;
is_discreet($sessions[1]->domain(info => 'a.example', $proofs{$_}), $_) for sort keys %proofs;
is_discreet($x->domain(create => 'b.example', auth_info(domain => 'SECRET' x 50)), 'a long authInfo');
is_discreet($x->run('<poll op="req"/>', extension => '<o:key xmlns:o="urn:example:o">SECRET</o:key>'),
	'the text of an unknown extension');

unlike($t->error_log, qr/SECRET/, 'no secret is logged');

$t->finish;
