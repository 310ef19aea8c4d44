#!/usr/bin/perl

# A resumed TLS session is good only for as long as its certificate is.

use strict;
use warnings;

use IO::Socket::SSL;
use POSIX qw(strftime);
use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(capture read_file wait_until write_file);

my $t = Harness->new;
my $registry = $t->registry;
my ($ca, $crl) = map { $registry->path($_) } qw(ca.pem crl.pem);

write_file($t->path('index'), '');
write_file($t->path('ca.conf'), join "\n", '[ca]', 'default_ca = own', '[own]', 'database = ' . $t->path('index'),
	'new_certs_dir = ' . $t->path(''), 'rand_serial = yes', 'default_md = sha256', 'default_crl_days = 1',
	"certificate = $ca", "private_key = $ca", 'policy = any', '[any]', "commonName = supplied\n");

sub openssl {
	my (@words) = @_;
	my $done = capture([ openssl => @words ]);

	return $done->{status} ? BAIL_OUT($done->{stderr}) : $done->{stdout};
}

sub ca { my (@words) = @_; return openssl(qw(ca -batch -notext -config), $t->path('ca.conf'), @words) }

sub issue {
	my ($name, $expires) = @_;
	my $request = write_file($t->path("$name.csr"), openssl(qw(req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256),
		qw(-nodes -keyout - -subj), "/CN=$name"));

	return write_file($t->path("$name.pem"),
		ca('-in', $request, '-enddate', strftime('%y%m%d%H%M%SZ', gmtime $expires)) . read_file($request));
}

# Gives a function that connects, and says how that went.
sub client {
	my ($cert, $version, $port) = @_;
	my $context = IO::Socket::SSL::SSL_Context->new(SSL_version => $version, SSL_session_cache_size => 1,
		SSL_cert_file => $cert, SSL_key_file => $cert, SSL_verify_mode => SSL_VERIFY_NONE);

	return sub {
		my $client = eval { $t->client(undef, port => $port // $t->port, ssl => { SSL_reuse_ctx => $context }) };
		my $outcome = !$client ? 'refused' : $client->handle->get_session_reused ? 'resumed' : 'new';

		$client->disconnect if $client;

		return $outcome;
	};
}

sub outcomes { my (@clients) = @_; return join ' ', map { $_->() } @clients }

my $key = write_file($t->path('ticket.key'), 'k' x 80);
my $conf = <<"EOF";
ssl_session_ticket_key  $key;

server {
    %%SERVER_0%%
    ssl_crl  $crl;
}

server {
    %%SERVER_1%%
}
EOF

ca('-gencrl', '-out', $crl);
$t->run($conf);

my @versions = qw(TLSv1_3 TLSv1_2);
my $lasting = issue(lasting => time + 3600);
my @lasting = map { client($lasting, $_) } @versions;

is(outcomes(@lasting, @lasting), 'new new resumed resumed', 'sessions are resumed');

my @new = qw(req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -CA);
my $issuer = write_file($t->path('issuer.pem'), openssl(@new, $ca, qw(-subj /CN=Issuer)));
my $chain = write_file($t->path('chain.pem'),
	openssl(@new, $issuer, qw(-subj /CN=Leaf)) . openssl(qw(x509 -in), $issuer));

is(outcomes((client($chain, 'TLSv1_3', $t->port(1))) x 2), 'new resumed', 'also where the client sent an issuer');

my $expires = time + 4;
my $brief = issue(brief => $expires);
my @brief = map { client($brief, $_) } @versions;

is(outcomes(@brief, @brief), 'new new resumed resumed', 'a certificate that is about to expire');
wait_until('the expiry', sub { time > $expires });
is(outcomes(@brief), 'refused refused', 'is refused once it has');
like($t->error_log, qr/in a resumed session: \(10:certificate has expired\)/, 'the log says why');

ca('-revoke', $lasting);
ca('-gencrl', '-out', $crl);
$t->stop;
$t->run($conf);
is(outcomes(@lasting), 'refused refused', 'so is one that has been revoked');

$t->finish;
