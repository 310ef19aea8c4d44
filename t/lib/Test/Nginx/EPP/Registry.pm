package Test::Nginx::EPP::Registry;

# A seeded repository in a throw-away Redis, with certificates and registrars.

use strict;
use warnings;

use Carp qw(croak);
use File::Temp;
use JSON::PP qw(decode_json);

use Test::Nginx::EPP;
use Test::Nginx::EPP::Process qw(capture read_file write_file);
use Test::Nginx::EPP::Redis;

sub new {
	my ($class, %options) = @_;
	my $self = bless {
		id         => 'TEST',
		eppctl     => $ENV{EPP_BUILD} ? "$ENV{EPP_BUILD}/eppctl" : 'eppctl',
		settings   => [],
		zones      => ['example'],
		registrars => [qw(ClientX ClientY)],
		sandbox    => 1,
		dir        => File::Temp->newdir('epp-registry-XXXXXX', TMPDIR => 1),
		%options,
	}, $class;

	$self->{redis} //= Test::Nginx::EPP::Redis->new;
	$self->_openssl(ca => 'EPP test CA');
	$self->certificate(server => 'localhost', '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1');

	return $self if $self->{empty};

	$self->ctl('init', $self->{sandbox} ? '--sandbox' : (), 'password-cost=10', @{ $self->{settings} });
	$self->ctl(qw(zone add), ref() ? @$_ : $_) for @{ $self->{zones} };
	$self->add_registrar($_) for @{ $self->{registrars} };

	return $self;
}

sub id    { my ($self) = @_; return $self->{id} }
sub redis { my ($self) = @_; return $self->{redis} }
sub path  { my ($self, $name) = @_; return "$self->{dir}/$name" }

sub _openssl {
	my ($self, $name, $subject, @options) = @_;
	my $done = capture([qw(openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes),
		'-days', 365, '-subj', "/CN=$subject", '-keyout', '-', @options]);

	croak "openssl failed: $done->{stderr}" if $done->{status};

	return write_file($self->path("$name.pem"), $done->{stdout});
}

sub certificate {
	my ($self, $name, $subject, @options) = @_;

	return $self->_openssl($name, $subject // $name, '-CA', $self->path('ca.pem'),
		'-addext', 'basicConstraints=CA:FALSE', @options);
}

sub add_registrar {
	my ($self, $id, @settings) = @_;

	$self->ctl(qw(registrar add), $id, 'max-sessions=1000', @settings, '--cert', $self->certificate($id),
		'--password-file', write_file($self->path("$id.password"), "pw-$id" =~ s/^(.{16}).*/$1/r));

	return $self;
}

sub password { my ($self, $id) = @_; return read_file($self->path("$id.password")) }

sub environment {
	my ($self) = @_;

	return {
		EPPCTL_CONFIG      => '/dev/null',
		EPPCTL_REPOSITORY  => $self->id,
		EPPCTL_REDIS       => $self->redis->address,
		EPPCTL_SECRET_FILE => $self->path('epp.secret'),
		%{ $self->{env} // {} },
	};
}

sub try_ctl {
	my ($self, @words) = @_;

	return capture([ $self->{eppctl}, @words ], env => $self->environment);
}

sub ctl {
	my ($self, @words) = @_;
	my $done = $self->try_ctl(@words);

	croak "eppctl @words: $done->{stderr}$done->{stdout}" if $done->{status};

	return $done->{stdout};
}

sub ctl_json {
	my ($self, @words) = @_;

	return decode_json($self->ctl(@words, '--json'));
}

sub tls_directives {
	my ($self) = @_;

	return <<"END";
ssl_protocols           TLSv1.2 TLSv1.3;
ssl_certificate         $self->{dir}/server.pem;
ssl_certificate_key     $self->{dir}/server.pem;
ssl_client_certificate  $self->{dir}/ca.pem;
ssl_verify_client       on;
END
}

sub epp_directives {
	my ($self) = @_;

	return sprintf "epp %s;\nepp_redis %s;\nepp_secret_file %s;\n",
		$self->id, $self->redis->address, $self->path('epp.secret');
}

sub client {
	my ($self, $id, %options) = @_;

	return Test::Nginx::EPP->new(ca => $self->path('ca.pem'), schema => $self->{schema},
		defined $id ? (cert => $self->path("$id.pem")) : (), %options);
}

sub session {
	my ($self, $id, %options) = @_;
	my $client = $self->client($id, %options);

	$client->login($id, $self->password($id), %options)->expect(1000);

	return $client;
}

1;
