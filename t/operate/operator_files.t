#!/usr/bin/perl

# Configuration, password, key and certificate files: read rightly, or refused with the cause.

use strict;
use warnings;

use Digest::SHA qw(sha256 sha256_hex);
use Encode qw(encode);
use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(capture read_file write_file);

my $t = Harness->new->run;
my $registry = $t->registry;
my $file = $t->path('file');

sub file  { my ($bytes) = @_; return write_file($file, $bytes) }
sub utf16 { my ($text)  = @_; return encode('UTF-16LE', "\x{feff}$text" =~ s/\n/\r\n/gr) }

sub eppctl {
	my ($words, %options) = @_;
	my $done = capture([ 'timeout', 20, Harness->build . '/eppctl', @$words ], env => $registry->environment, %options);

	return "$done->{status} $done->{stderr}$done->{stdout}";
}

# The configuration

my ($redis, $secret) = ($t->redis->address, $registry->path('epp.secret'));
my $config = "repository = TEST\nredis = $redis\nsecret-file = $secret\n";

sub configured { my ($bytes) = @_; return eppctl([ '--config', file($bytes), 'show' ], env => {}) }

symlink $secret, $t->path('a #1; b') or die "symlink: $!\n";

for my $case (
	[ comments          => "# caf\xe9\n" . $config =~ s/\n/ # it's a = b\n/gr ],
	[ quotes            => $config =~ s/= (.*)/= "$1"  # why/gr ],
	[ apostrophes       => $config =~ s/= (.*)/='$1'/gr ],
	[ 'a quoted #'      => $config =~ s/\Q$secret/"${\ $t->path('a #1; b')}"/r ],
	[ 'UTF-16'          => utf16($config) ],
	[ 'CR'              => $config =~ tr/\n/\r/r ],
	[ 'no-break spaces' => "\xef\xbb\xbf" . $config =~ s/ /\xc2\xa0/gr ],
	[ 'a long comment'  => '#' . 'x' x 5000 . "\n$config" ],
) {
	like(configured($case->[1]), qr/\A0 repository +TEST$/m, "configuration: $case->[0]");
}

for my $case (
	[ 'repository = TEST'     => 'repository is given twice, first in line 1' ],
	[ 'redis_user = epp'      => 'redis_user: there is no such option' ],
	[ 'json = on'             => 'json: it cannot be given in this file' ],
	[ 'config = other'        => 'config: it cannot be given in this file' ],
	[ 'redis-user epp'        => 'expected OPTION = VALUE' ],
	[ 'redis-user = "epp'     => 'not closed' ],
	[ 'redis-user = "e" pp'   => 'may follow the quotes' ],
	[ 'redis-user = epp;'     => 'no ; ends a line' ],
	[ 'redis-user = # nobody' => 'it has no value' ],
	[ 'redis-replicas = two'  => 'a number from 0 to 16' ],
	[ "as = a\0b"             => 'not text' ],
) {
	like(configured("$config$case->[0]\n"), qr/\A[12] eppctl: \Q$file\E, line 4: .*\Q$case->[1]/, $case->[1]);
}

# Passwords

sub logs_in { my ($password) = @_; return $t->client('ClientY')->login(ClientY => $password)->code }

my @set_password = qw(registrar password ClientY --password-file);

$t->ctl(@set_password, file(utf16("wide#secret\n")));
is(logs_in('wide#secret'), 1000, 'a password in UTF-16');

for my $case (
	[ qq{"a-long-and-quoted-secret"\n}          => 'quotation marks' ],
	[ "a-secret # for the registrar\n"          => 'end with a # comment' ],
	[ "# the secret of a registrar\na-secret\n" => 'be a # comment' ],
	[ "a-secret-with-a-space\xc2\xa0\n"         => 'white space' ],
	[ "a-s\xe9cret-in-a-code-page\n"            => 'not UTF-8' ],
	[ "\na-secret\n"                            => 'empty' ],
	[ encode('UTF-16LE', 'a-secret')            => 'not text' ],
) {
	like(eppctl([ @$_, file($case->[0]) ]), qr/\A1 eppctl: \Q$file\E, line 1: (?!.*a-s).*$case->[1]/, "$_->[0]: $case->[1]")
		for \@set_password, [qw(token issue a.example --token-file)];
}

is(logs_in('wide#secret'), 1000, 'none of them was stored');
eppctl([ @set_password, '-' ], input => qq{"so # meant"\n});
is(logs_in('"so # meant"'), 1000, 'standard input is taken as it stands');

$t->redis->command(qw(ACL SETUSER epp on >redis-secret), '>"so # meant"', qw(~* &* +@all));

my @as_epp = qw(show --redis-user epp --redis-password-file);

like(eppctl([ @as_epp, file($_) ]), qr/\A0 repository/, 'the password of Redis')
	for "\xef\xbb\xbfredis-secret\r\n", utf16("redis-secret\n"), qq{"so # meant"\n};
like(eppctl([ @as_epp, file(qq{"redis-secret"\n}) ]), qr/\A1 .*refused.*\Q$file\E, line 1: it is in quot/,
	'its refusal names the likely cause');

# Keys

my ($key) = read_file($secret) =~ /(\S+)/;
my $listed = $t->ctl(qw(key list));

is($t->ctl(qw(key list --secret-file), file($_)), $listed, 'a key file: ' . s/\Q$key/KEY/r =~ s/[^ -~]/./gr)
	for "\xef\xbb\xbf$key\r\n", "\xef\xbb\xbf# ours\n$key", "  $key\n", "$key # since May\n", qq{"$key"\n},
	"  # an indented comment that is as long as a key\n$key\n";
like(eppctl([ qw(show --secret-file), file("$key\n\nshort\n") ]), qr/\A1 .*\Q$file\E", line 3: a key is shorter/,
	'a short key');
like(eppctl([ qw(key add --secret-file), file(utf16("$key\n")) ]), qr/\A1 .*line 1: it is UTF-16/, 'one in UTF-16');

# An earlier release took the whole line for the key.
my $line = "\xef\xbb\xbf$key # since May";
my $id = substr sha256_hex(sha256($line)), 0, 8;
my @other = (qw(--repository OTHER --secret-file), file("$line\n"));

$t->ctl('init', @other);
$t->ctl(qw(key use), $id, @other);
like($t->ctl(qw(key list), @other), qr/\AKEY +SEALS\n$id +yes\n\z/, 'a line that seals as it stands');

# Certificates

my ($x, $y) = map { read_file($registry->path("$_.pem")) } qw(ClientX ClientY);
my $ca = capture([ qw(openssl x509 -in), $registry->path('ca.pem') ])->{stdout};
my $fingerprint = $t->ctl_json(qw(registrar show ClientY))->{certificates};
my $serial = 0;

sub der { my ($pem) = @_; return capture([qw(openssl x509 -outform DER)], input => $pem)->{stdout} }

for my $case (
	[ 'the CA first'     => $ca . $y ],
	[ 'the CA last'      => $y . $ca ],
	[ 'repeats'          => $ca . $y . $ca . $y ],
	[ 'UTF-16'           => utf16($ca . $y) ],
	[ 'an indented leaf' => $ca . $y =~ s/^/    /mgr ],
	[ 'DER'              => der($ca) . der($y) ],
) {
	$t->ctl(qw(registrar add), 'Chain' . ++$serial, '--cert', file($case->[1]));
	is_deeply($t->ctl_json(qw(registrar show), "Chain$serial")->{certificates}, $fingerprint, "a chain: $case->[0]");
}

my @add_certificate = qw(registrar cert add Chain1);

like(eppctl([ @add_certificate, file($x . $y) ]), qr/\A1 .*not one chain/, 'two leaves');
like(eppctl([ @add_certificate, file($ca . $x =~ s/.*\n(?=-+END CERT)//r) ]), qr/\A1 .*damaged/, 'a leaf that is cut short');
$t->ctl(qw(ca init --credentials), $t->path(''));
like(eppctl([ @add_certificate, $t->path('ca.pem') ]), qr/no client can log in/, 'a CA alone');

my %send = (
	'--server'        => '127.0.0.1:' . $t->port,
	'--as'            => 'ClientY',
	'--ca-file'       => write_file($t->path('ca'),       utf16($ca)),
	'--cert'          => write_file($t->path('chain'),    utf16($ca . $y)),
	'--password-file' => write_file($t->path('password'), utf16(qq{"so # meant"\n})),
);
my $frame = write_file($t->path('frame'), command('<poll op="req"/>'));

like(eppctl([ send => $frame, %send ]), qr/\A0 .*as it stands.*code="1300"/s, '"send" reads the same forms');

# Limits

for my $words (
	[qw(show --config)], [qw(show --secret-file)], [qw(show --redis-password-file)], \@set_password,
	[qw(reserved load example)], [qw(premium load example)], [qw(token issue a.example --token-file)],
	\@add_certificate, [ qw(ca sign Someone --output), $t->path('signed') ], [ send => %send ],
) {
	like(eppctl([ @$words, '/dev/zero' ]), qr{\A[12] .*/dev/zero.*limit (?:of|is) \d+ [KM]iB}s, "endless: $words->[0]");
}

for my $option (qw(--ca-file --cert --key --password-file)) {
	local $send{$option} = '/dev/zero';

	like(eppctl([ send => $frame, %send ]), qr{\A1 .*/dev/zero.*limit}s, "endless: send $option");
}

like(eppctl([qw(doctor /dev/zero)]), qr{unknown .*/dev/zero.*limit}, 'endless: doctor');
like(eppctl([ qw(reserved load example), file("www\n#" . 'x' x 65_536) ]), qr/\A1 .*line 2: .* 64 KiB/, 'a long line');
like(eppctl([ qw(reserved load example), file("www\n#" . 'x' x 65_535) ]), qr/\A0 names +1/, 'and the longest');

sub nginx_error {
	my ($parameters, $key_file) = @_;

	return $t->conf_error(<<"END");
server {
    listen           127.0.0.1:%%PORT_0%% ssl;
    epp              TEST;
    epp_redis        %%REDIS%% $parameters;
    epp_secret_file  $key_file;
}
END
}

like(nginx_error('', '/dev/zero'), qr{/dev/zero, line 1: .* 64 KiB}, 'nginx: an endless key file');
like(nginx_error('password_file=/dev/zero', $secret), qr{/dev/zero, line 1: .* 64 KiB}, 'an endless password');
like(nginx_error('password_file=' . file(encode('UTF-16LE', 'secret')), $secret), qr/line 1: this is not text/,
	'a password that is not text');

$t->finish;
