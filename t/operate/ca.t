#!/usr/bin/perl

# The certificates that "eppctl ca" makes are good for nginx and for clients.

use strict;
use warnings;

use File::Temp;
use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(capture write_file);

my $dir = File::Temp->newdir;
my $t = Harness->new(registrars => [], env => { EPPCTL_CREDENTIALS => "$dir" });

sub refused {
	my ($words, $status, $message) = @_;
	my $done = $t->try_ctl(@$words);

	return like("$done->{status} $done->{stderr}", qr/^$status .*$message/, "$words->[0]: $message");
}

sub request {
	my ($name, @options) = @_;

	capture([ qw(openssl req -new -nodes -subj /CN=Other -keyout), "$dir/$name.key", '-out', "$dir/$name.csr",
		@options ])->{status} == 0 or BAIL_OUT('openssl req failed');

	return "$dir/$name.csr";
}

sub shown { my ($name) = @_; return capture([ qw(openssl x509 -noout -text -in), "$dir/$name" ])->{stdout} }

refused([qw(ca issue ClientX)], 1, 'eppctl ca init');
refused([ qw(ca init), 'epp.example,DNS:other' ], 2, 'host name');
refused([qw(ca init --days 0)], 2, 'takes a number');
is_deeply([ glob "$dir/*" ], [], 'nothing was left');

is_deeply($t->ctl_json(qw(ca init localhost 127.0.0.1)), { ca => "$dir/ca.pem", server => "$dir/server.pem" },
	'a CA and a server');
refused([qw(ca init)], 1, 'never overwritten');
refused([qw(ca server localhost)], 1, 'never overwritten');
refused([qw(ca issue ../ClientX)], 1, 'cannot name a file');

$t->run(<<"EOF");

%%GLOBALS%%

events {
}

stream {
    server {
        listen                  127.0.0.1:%%PORT_0%% ssl;
        ssl_certificate         $dir/server.pem;
        ssl_certificate_key     $dir/server.pem;
        ssl_client_certificate  $dir/ca.pem;
        ssl_verify_client       on;

        %%EPP%%
    }
}

EOF

my @send = ('send', Harness->root . '/docs/examples/domain-check.xml', '--ca-file', "$dir/ca.pem");

sub check_as {
	my ($id, $host, @options) = @_;

	return $t->ctl_json(@send, '--as', $id, '--server', "$host:" . $t->port, @options)->{code};
}

$t->ctl(qw(registrar add ClientX --issue));
is(check_as(ClientX => '127.0.0.1'), 1000, 'registrar add --issue');
is(join(' ', map { sprintf '%o', (stat "$dir/$_")[2] & oct 777 } qw(ca.key server.pem ClientX.pem ClientX.password)),
	'600 600 600 600', 'secrets are private');

refused([ @send[ 0, 1 ], qw(--as ClientX --server), 'localhost:' . $t->port ], 1, 'cannot trust .* --ca-file');

refused([qw(registrar add ClientX --issue)], 1, 'ClientX exists already');
refused([qw(registrar add ClientZ colour=red --issue)], 1, 'colour');
is_deeply([ glob "$dir/ClientZ*" ], [], 'a refused registrar leaves no files');

my @as_x = ('--config', write_file("$dir/x.conf", "cert = $dir/ClientX.pem\npassword-file = $dir/ClientX.password\n"));

ok($t->ctl_json(qw(registrar add ClientW), @as_x)->{password}, "a new registrar does not get send's password");
is_deeply($t->ctl_json(qw(registrar show ClientW))->{certificates}, [], 'nor its certificate');

$t->ctl(qw(ca issue ClientX --output), "$dir/next.pem");
$t->ctl(qw(registrar cert add ClientX), "$dir/next.pem");
is(check_as(ClientX => 'localhost', '--cert', "$dir/next.pem"), 1000, 'roll-over');

$t->ctl(qw(ca sign ClientY), request('own', qw(-newkey rsa:2048 -addext basicConstraints=CA:TRUE)));
$t->ctl(qw(registrar add ClientY --cert), "$dir/ClientY.crt", '--password-file',
	write_file("$dir/ClientY.password", 'pw-ClientY'));
is(check_as(ClientY => 'localhost', '--cert', "$dir/ClientY.crt", '--key', "$dir/own.key"), 1000, 'a signed request');
like(shown('ClientY.crt'), qr/Subject: CN ?= ?ClientY\n.*CA:FALSE/s, 'the request chose neither name nor rights');

refused([ qw(ca sign Weak), request('weak', qw(-newkey rsa:1024)) ], 1, 'too weak');
refused([ qw(ca sign Junk), "$dir/ca.pem" ], 1, 'no well-signed request');

is(capture([ qw(openssl verify -x509_strict -purpose sslserver -CAfile), "$dir/ca.pem", "$dir/server.pem" ])->{status},
	0, 'strict verification');

$t->finish;
