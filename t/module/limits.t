#!/usr/bin/perl

# Every limit gives a clear refusal, in a worker that may grow by no more than 32 MiB.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(capture read_file wait_until);

my $t = Harness->new->run(<<'EOF');
server {
    %%SERVER_0%%
}

server {
    listen  127.0.0.1:%%PORT_1%% ssl sndbuf=16k;

    %%EPP%%
    epp_frame_timeout 300ms;
    epp_send_timeout  300ms;
}
EOF

my $x = $t->session('ClientX');
my ($worker) = $t->error_log =~ /start worker process (\d+)/;

# The address sanitizer maps terabytes, and keeps freed memory for a while.
if (read_file("/proc/$worker/maps") !~ /asan/) {
	my ($kib) = read_file("/proc/$worker/status") =~ /^VmData:\s*(\d+)/m;

	is(capture([ 'prlimit', "--pid=$worker", '--data=' . ($kib + 32 * 1024) * 1024 ])->{status}, 0, 'memory is capped');
}

sub refused {
	my ($response, $code, $reason, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1; ## no critic (ProhibitPackageVars)

	return like($response->code . ' ' . ($response->reason // ''), qr/^$code .*$reason/, $name);
}

sub hello { my ($inside) = @_; return qq{<epp xmlns="urn:ietf:params:xml:ns:epp-1.0">$inside</epp>} }

subtest frames => sub {
	my $padded = sub { my $xml = hello('<hello/>'); $xml . ' ' x (shift() - 4 - length $xml) };
	my ($early, $late) = ($t->client('ClientX'), $t->session('ClientX'));

	is($early->request($padded->(16 * 1024))->count('epp:greeting'), 1, '16 KiB before login');
	$early->send_bytes(pack 'N', 16 * 1024 + 1);
	refused($early->receive, 2500, 16_384, 'a byte more');

	is($late->request($padded->(256 * 1024))->count('epp:greeting'), 1, '256 KiB after it');
	$late->send_bytes(pack 'N', 256 * 1024 + 1);
	refused($late->receive, 2500, 262_144, 'a byte more');
	ok($early->is_closed && $late->is_closed, 'both are closed');
};

subtest XML => sub {
	my $attributes = join ' ', map {qq{a$_="1"}} 1 .. 20_000;
	my $namespaces = join ' ', map {qq{xmlns:n$_="urn:n$_"}} 1 .. 65;
	my %frames = (
		attributes                  => [ hello("<hello $attributes/>"), 'at most 64 attributes' ],
		namespaces                  => [ hello("<hello $namespaces/>"), 'at most 64 attributes' ],
		'attributes after an error' => [ hello("<!-- -- <hello $attributes/> -->"), 'at most 64' ],
		elements => [ hello('<command>' . '<a/>' x 60_000 . '</command>'), 'at most 4096 elements' ],
		depth    => [ command('<poll op="req">' . '<a>' x 30 . '</a>' x 30 . '</poll>'), 'at most 32 deep' ],
		entities => [ '<!DOCTYPE epp [<!ENTITY a "b">]>' . hello('<hello>&a;</hello>'), 'DOCTYPE' ],
		'a DOCTYPE behind an instruction' => [ '<?a <!-- ?><!DOCTYPE epp>' . hello('<hello/>'), 'DOCTYPE' ],
	);

	refused($x->request($frames{$_}[0]), 2001, $frames{$_}[1], $_) for sort keys %frames;

	# Each has names of its own, which a parser that is used again would keep.
	for my $n (1 .. 200) {
		$x->request(hello('<command>' . join('', map { "<n${n}x$_" . 'y' x 200 . '/>' } 1 .. 1000) . '</command>'))->expect(2000);
	}

	is($x->poll->code, 1300, 'the session goes on after 40 MB of them');
};

subtest 'lists and texts' => sub {
	my @hosts = map {"ns$_.example.net"} 1 .. 14;
	my @contacts = map {"holder$_"} 1 .. 17;
	my $create = sub { $x->domain(create => 'limit.example', @_) };
	my $add_status = sub { $x->domain(update => 'a.example', element('domain:add', element('domain:status', { s => 'clientHold' }, @_))) };

	$x->host(create => $_)->expect(1000) for @hosts;
	$x->contact(create => $_, contact_data())->expect(1000) for @contacts;
	$x->domain(create => 'a.example', auth_info('domain'))->expect(1000);

	refused($x->domain(check => [ map {"n$_.example"} 1 .. 51 ]), 2306, 'at most 50', 'names in a check');
	refused($create->(name_servers(@hosts), auth_info('domain')), 2306, 'at most 13', 'name servers');
	refused($create->(name_servers(('a.example.net') x 3000), auth_info('domain')), 2306, 'over 64', 'any list');
	refused($create->((map { element('domain:contact', { type => 'tech' }, $_) } @contacts), auth_info('domain')),
		2306, 'at most 16', 'contacts');
	refused($create->(auth_info(domain => 'p' x 200_000)), 2306, 'at most 255', 'authInfo');
	refused($add_status->('t' x 200_000), 2306, 'at most 255', 'the text of a status');
	refused($x->host(create => 'ns.a.example', addresses(map {"192.0.2.$_"} 1 .. 17)), 2306, 'at most 16', 'addresses');
	refused($x->contact(create => 'long', contact_data(email => 'a@' . 'b.' x 100_000 . 'net')), 2005, 'RFC 5322', 'e-mail');
	refused($x->contact(update => 'holder1', element('contact:chg', element('contact:voice', { x => 1 x 100_000 }, '+1.5550100'))),
		2306, 'at most 16', 'a telephone extension');
	is($x->domain(check => 'limit.example')->text('domain:name/@avail'), 1, 'nothing was made');

	$x->host(create => "h$_.a.example")->expect(1000) for 1 .. 500;
	refused($x->host(create => 'one-more.a.example'), 2306, 'at most 500', 'subordinate hosts');
};

subtest 'a client that drips bytes' => sub {
	my $slow = $t->session('ClientX', port => $t->port(1));

	$slow->send_bytes(pack 'N', 200_000);
	ok(wait_until('the close', sub { !$slow->send_bytes(' ') }), 'is closed, however often a byte comes');
};

subtest 'a client that never reads' => sub {
	my $deaf = $t->session('ClientX', port => $t->port(1));
	my $infos = $deaf->framed(command(element(info => element('domain:info', name_of(domain => 'a.example'))))) x 100;

	ok(wait_until('the close', sub { !$deaf->send_bytes($infos) }), 'is held back, then closed');
	like($t->error_log, qr/client timed out .*while sending an EPP response/, 'by the send timeout');
};

subtest 'text stays text' => sub {
	my $id = qq[a}{"*\x{9b}\x{202e} b];

	$x->contact(create => $id, contact_data())->expect(1000);
	is($x->contact(info => $id)->text('contact:id'), $id, 'in Redis keys and in XML');
	like($t->ctl(qw(contact list)), qr/a\}\{"\*\\x9b\\u202e b/, 'on the terminal');
	is(scalar(grep { $_->{name} eq $id } @{ $t->ctl_json(qw(contact list)) }), 1, 'in JSON');

	$t->client('ClientX')->login("x\x{85}[emerg]", 'a-guess')->expect(2200);
	like($t->error_log, qr/login of "x\\xC2\\x85\[emerg\]" failed/, 'in the error log');
};

is(scalar(() = $t->error_log =~ /start worker process \d/g), 1, 'one worker did it all');

$t->finish(expected => qr/login of "x/);
