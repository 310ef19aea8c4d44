package Test::Nginx::EPP::Registry;

# A seeded repository in a throw-away Redis, with certificates and registrars.

use strict;
use warnings;

use Carp qw(croak);
use File::Spec;
use File::Temp;
use JSON::PP qw(decode_json);

use Test::Nginx::EPP;
use Test::Nginx::EPP::Process qw(capture read_file write_file);
use Test::Nginx::EPP::Redis;

sub new {
	my ($class, %options) = @_;
	my $build = $ENV{EPP_BUILD} && File::Spec->rel2abs($ENV{EPP_BUILD}); # nginx would look in its prefix
	my $self = bless {
		id         => 'TEST',
		eppctl     => $build ? "$build/eppctl" : 'eppctl',
		module     => ($build || '/usr/lib/nginx/modules') . '/ngx_stream_epp_module.so',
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

sub expand {
	my ($self, $conf) = @_;
	my %macros = (EPP => $self->epp_directives, EPP_TLS => $self->tls_directives,
		EPP_MODULE => "load_module $self->{module};");

	return $conf =~ s/%%(EPP|EPP_TLS|EPP_MODULE)%%/$macros{$1}/gr;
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

__END__

=head1 NAME

Test::Nginx::EPP::Registry - a seeded repository, with certificates and registrars

=head1 SYNOPSIS

    my $registry = Test::Nginx::EPP::Registry->new(zones => [ [qw(example price-create=8.00)] ]);

    $t->write_file_expand('nginx.conf', $registry->expand($conf));
    $t->run;

    $registry->ctl(qw(registrar deposit ClientX 100));
    $registry->session('ClientX', port => port(8700))->domain(check => 'a.example');

=head1 CONSTRUCTOR

C<new(%options)> starts a Redis, makes a CA and a certificate for C<localhost>, and seeds a
repository. All of it goes with the object.

=over

=item id

Of the repository; C<TEST> by default.

=item settings

A list of C<key=value> for C<eppctl init>. Passwords are hashed cheaply unless it says otherwise.

=item zones

Names, or lists of a name and its settings; C<example> by default.

=item registrars

C<ClientX> and C<ClientY> by default.

=item sandbox

True by default, so that C<eppctl clock advance> works.

=item empty

Makes no repository.

=item redis

A L<Test::Nginx::EPP::Redis> to use.

=item schema

An XSD file with which its clients check every frame.

=item eppctl, module

Their paths. By default they are in the folder that C<EPP_BUILD> names, or else where the package
installs them.

=item env

More variables for C<eppctl>.

=back

=head1 CONFIGURING NGINX

=over

=item tls_directives, epp_directives

The C<ssl_*> directives; and C<epp>, C<epp_redis> and C<epp_secret_file>. Both are for a C<server>
in C<stream>.

=item expand($conf)

Puts those in place of C<%%EPP_TLS%%> and C<%%EPP%%>, and a C<load_module> in place of
C<%%EPP_MODULE%%>, which must follow that of nginx's stream module.

=back

=head1 CLIENTS

=over

=item client($id, port => $port, %options)

A L<Test::Nginx::EPP> that has connected with that registrar's certificate, or with none for
C<undef>.

=item session($id, port => $port, %options)

One that has logged in too. The options go to both C<new> and C<login>.

=item add_registrar($id, @settings), password($id)

Open an account, with a certificate; and give its first password.

=item certificate($name, $subject, @openssl_options)

Has the CA sign one, and returns the path of F<$name.pem>, which holds its key too.

=back

=head1 THE OPERATOR

=over

=item ctl(@words), ctl_json(@words)

Run C<eppctl>, and return its output, as text or decoded. They die if it fails.

=item try_ctl(@words)

Returns a hash of C<status>, C<stdout> and C<stderr> instead.

=item environment

The variables that point C<eppctl> to the repository.

=item id, redis, path($name)

Its id, its Redis, and a file in its folder, such as F<ca.pem> or F<epp.secret>.

=back

=cut
