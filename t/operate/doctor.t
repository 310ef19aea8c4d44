#!/usr/bin/perl

# What "eppctl doctor" says of a registry that is not ready to go live.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(free_port read_file write_file);

my $t = Harness->new;
my $folder = $t->registry->path('.');

# Dies unless the exit status is 0, as it is for warnings.
sub findings {
	my ($check, @words) = @_;

	return join "\n", map {"$_->{status}: $_->{detail}"} grep { $_->{check} eq $check } @{ $t->ctl_json('doctor', @words) };
}

sub zone {
	my (@settings) = @_;

	$t->ctl(qw(zone set example), @settings);

	return findings('zones');
}

sub certificates { my (@files) = @_; return findings(certificates => '--credentials', $folder, @files) }

is(findings('zones'), 'warning: example has localhost as a name server; set its name-servers', 'a new zone');
like(zone('name-servers=ns.example.net,LocalHost'), qr/^warning: example has localhost/, 'localhost among others');
is(zone('name-servers=localhost.example.net'), 'ok: checked: 1', 'real name servers, and no prices');
is(zone(qw(price-create=0.10 price-renew=0.00)),
	join("\n", map {"warning: example has a price-create, but its price-$_ is 0"} qw(renew transfer)), 'only creates cost');
like(zone('price-renew=10'), qr/\Awarning: .* price-transfer is 0\z/, 'free transfers');
like(zone('price-transfer=10'), qr/^ok/, 'all three cost');

is(certificates(), "ok: valid for 30 days or more: 4; registrars' that are in no file here: 0", 'good certificates');
like(findings(certificates => '--credentials', $t->path('.')), qr/^unknown: none was found/, 'none');
like(certificates($t->path('missing')), qr/^unknown: cannot read \S+missing: No such file/, 'a missing file');

my $brief = $t->registry->certificate(brief => 'ClientX', -days => 29);

like(certificates(), qr/^ok/, 'one that nobody uses may expire');
like(certificates($brief), qr/^warning: one in \S+brief.pem expires at 2/, 'unless it is named');
$t->ctl(qw(registrar cert add ClientX), $brief);
like(certificates(), qr/^warning: one in \S+brief.pem expires/, "a registrar's");

my $chain = read_file("$folder/ca.pem") . read_file($brief);

unlink $brief;
like(certificates(), qr/^ok: .* no file here: 1$/, 'one whose file is elsewhere is counted');
write_file("$folder/ca.pem", $chain);
$t->ctl(qw(registrar cert remove ClientX), $t->ctl_json(qw(registrar show ClientX))->{certificates}[-1]);
like(certificates(), qr/^warning: one in \S+ca.pem expires/, 'the second of the CAs');
$t->registry->certificate(server => 'localhost', -days => 1);
like(certificates(), qr/^warning: one in \S+server.pem expires/m, "the server's");

like(findings('access'), qr/^warning: Redis asks for no password, .* its socket/, 'a socket that anyone can open');
chmod 0770, $t->redis->path;
like(findings('access'), qr/^ok: .*only on a socket/, 'one for a group');
chmod 0777, $t->redis->path;
chmod 0700, $t->redis->dir;
like(findings('access'), qr/^ok/, 'one in a private folder');

my $port = free_port();

$t->redis->command(qw(CONFIG SET port), $port);
like(findings('access'), qr/^warning: .* its port/, 'a port beside it');
like(findings(access => '--redis', "127.0.0.1:$port"), qr/^warning: .* its port/, 'the port itself');

$t->redis->command(qw(ACL SETUSER epp on >secret ~* +@all));
$t->registry->{env} = { EPPCTL_REDIS_USER => 'epp', EPPCTL_REDIS_PASSWORD_FILE => write_file($t->path('pw'), 'secret') };
like(findings('access'), qr/^warning/, 'a user of our own does not keep others out');
$t->redis->command(qw(ACL SETUSER default -get));
like(findings('access'), qr/^unknown: .*NOPERM/, 'strangers with some rights');
$t->redis->command(qw(CONFIG SET requirepass other));
is(findings('access'), 'ok: Redis asks for a password', 'requirepass');

$t->finish;
