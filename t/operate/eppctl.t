#!/usr/bin/perl

# eppctl: from an empty Redis to a registry, and looking at it.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(capture write_file);

my $t = Harness->new(empty => 1);
my $registry = $t->registry;

sub fails {
	my ($status, $complaint, @words) = @_;
	my $done = $t->try_ctl(@words);

	return like("$done->{status} $done->{stdout}$done->{stderr}", qr/\A$status eppctl: .*$complaint/,
		"$status for: " . "@words" =~ s{/\S+/}{}gr);
}

like($t->ctl('--help'), qr/zone add.*registrar add.*\bsend\b/s, '--help');
like($t->ctl(qw(zone add --help)), qr/period-max=10y/, 'lists the keys of a verb');
like($t->ctl('--version'), qr/^eppctl \d+\.\d+\.\d+$/, '--version');
is($t->try_ctl->{status}, 2, 'no command');

fails(2, 'no command "frobnicate"', 'frobnicate');
fails(2, 'no option --colour', qw(zone list --colour));
fails(2, 'has no option --cert', qw(zone list --cert a.pem));
fails(2, 'usage: eppctl zone add NAME', qw(zone add));
fails(2, 'usage: eppctl zone show NAME', qw(zone show a b));
fails(2, '--redis needs', qw(zone list --redis));

fails(1, 'password-cost cannot be', qw(init password-cost=1));
ok(!-e $registry->path('epp.secret'), 'a failed init leaves no key file');
like($t->ctl(qw(init password-cost=10)), qr/key file/, 'init');
is((stat $registry->path('epp.secret'))[2] & oct 777, oct 600, 'only its owner reads the key file');
fails(1, 'exists already', 'init');
fails(1, 'init', qw(zone list --repository OTHER));
fails(1, 'none\.sock', qw(zone list --redis), 'unix:' . $t->path('none.sock'));
fails(1, '--sandbox', qw(clock advance 1d));
is($t->ctl_json('show')->{settings}{'password-cost'}, 10, 'show');

is_deeply($t->ctl_json(qw(zone list)), [], 'an empty list');
$t->ctl(qw(zone add Example period-max=5y));
is($t->ctl_json(qw(zone show example))->{settings}{'period-max'}, '5y', 'zone add');
like($t->ctl(qw(zone list)), qr/\ANAME {5}SETTINGS\nexample  period-max=5y\n\z/, 'a table for people');

fails(1, 'exists already', qw(zone add example));
fails(1, 'cannot be a zone', qw(zone add a_b));
fails(1, 'no zone other', qw(zone set other period-max=1y));
fails(1, 'known key', qw(zone set example colour=blue));
fails(1, 'a period from', qw(zone set example max-name-servers=2 period-max=soon));
fails(1, 'between period-min and', qw(zone set example period-default=6y));
is($t->ctl_json(qw(zone show example))->{settings}{'max-name-servers'}, 13, 'a refusal changes nothing');

my $certificate = $registry->certificate('ClientX');
my $password = $t->ctl_json(qw(registrar add ClientX --cert), $certificate, "name=A\x{e2}\x{80}\x{ae}B")->{password};

fails(1, 'exists already', qw(registrar add ClientX));
fails(1, '3 to 16 characters', qw(registrar add X));
fails(1, 'holds no certificate', qw(registrar add ClientY --cert), write_file($t->path('text'), "abc\n"));
fails(1, 'A password has', qw(registrar add ClientY --password-file), $t->path('text'));
fails(1, 'no registrar ClientY', qw(registrar show ClientY));
fails(1, 'a number from', qw(registrar set ClientX max-sessions=-1));
fails(1, 'already has', qw(registrar cert add ClientX), $certificate);

my $shown = $t->ctl(qw(registrar show ClientX));
my $fingerprint = capture([ qw(openssl x509 -noout -fingerprint -sha256 -in), $certificate ])->{stdout};

like($shown, qr/^certificates +${\ lc $fingerprint =~ s{.*=|:|\n}{}gr}$/m, 'the fingerprint is OpenSSL\'s');
like($shown, qr/A\\u202eB/, 'control characters do not reach the terminal');
unlike($shown, qr/password/, 'nor does the password');

my $x = $t->run->client('ClientX');

is($x->login(ClientX => $password)->code, 1000, 'a generated password works');
capture([ Harness->build . '/eppctl', qw(registrar password ClientX --password-file -) ],
	env => $registry->environment, input => "from-stdin\r\n");
is($t->client('ClientX')->login(ClientX => 'from-stdin')->code, 1000, 'and one from standard input');

is($x->domain(create => 'a.example', period(6), auth_info('domain'))->code, 2306, 'the zone\'s rule applies');
$t->ctl(qw(zone set example period-max=));
$x->contact(create => 'owner', contact_data())->expect(1000);
$x->host(create => 'ns.example.net')->expect(1000);
is($x->domain(create => 'a.example', period(6), name_servers('ns.example.net'), auth_info(domain => 'SECRET'))
	->code, 1000, 'and so does a change, from the next command on');
fails(1, 'registered domain a.example', qw(zone add sub.a.example));

my $info = $x->domain(info => 'a.example');
my $domain = $t->ctl_json(qw(domain show A.example));

is_deeply([ @$domain{qw(name roid sponsor expires_at status)}, $domain->{domain}{servers}[0]{name} ],
	[ map({ $info->text("domain:$_") } qw(name roid clID exDate)), ['ok'], 'ns.example.net' ], 'domain show');
unlike($t->ctl(qw(domain show a.example)), qr/SECRET/, 'without authInfo');
is_deeply($t->ctl_json(qw(show host ns.example.net))->{status}, [qw(ok linked)], 'the verb may come first');
like($t->ctl(qw(contact show owner)), qr/^contact\.email +holder\@example\.net$/m, 'contact show');
fails(1, 'no domain b.example', qw(domain show b.example));

$x->domain(create => "n$_.example", auth_info('domain'))->expect(1000) for 1 .. 20;

is_deeply([ sort map { $_->{name} } @{ $t->ctl_json(qw(domain list)) } ],
	[ sort 'a.example', map {"n$_.example"} 1 .. 20 ], 'domain list');
is(join(' ', map { $_->{id} } @{ $t->ctl_json(qw(registrar list)) }), 'ClientX', 'registrar list');
like($t->try_ctl(qw(registrar add ClientY))->{stderr}, qr/needs a certificate/, 'an account that cannot log in yet');
is_deeply($t->ctl_json(qw(host list --registrar ClientY)), [], '--registrar');
fails(1, 'no registrar Nobody', qw(host list --registrar Nobody));
fails(2, 'without dashes', qw(zone set example --ttl=1h));
fails(2, 'no JSON form', qw(zone export example --json));

# Returns the exit status and standard error.
sub shell {
	my ($script) = @_;
	my $done = capture([ 'bash', '-c', $script, Harness->build . '/eppctl' ], env => $registry->environment);

	return "$done->{status} $done->{stderr}";
}

like(shell("\$0 $_ >/dev/full"), qr/\A1 eppctl: .*write.*(No space|disk full)/, "a full disk: $_")
	for 'dump', 'log', 'zone export example';
is(shell('exec > >(:); wait $!; $0 log; exit $?'), '141 ', 'a closed pipe ends it quietly');
like($t->ctl(qw(dump -o -)), qr/\A\{"dump"/, '- is standard output');

my $zone = write_file($t->path('zone'), '');

like(shell("flock $zone \$0 zone export example -o $zone"), qr/\A1 .*another process/, 'one writer to a file');

$t->finish;
