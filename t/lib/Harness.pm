package Harness;

# Runs the system's nginx with the module, in front of a registry, in the manner of nginx-tests.
#
#     my $t = Harness->new(zones => ['example'])->run;    # or ->run($servers)
#     my $x = $t->session('ClientX');
#     is($x->domain(check => 'a.example')->code, 1000, 'check');
#     $t->finish;

use strict;
use warnings;

use Carp qw(croak);
use Cwd qw(abs_path);
use File::Basename qw(dirname);
use File::Temp;
use Test::More;

use Test::Nginx::EPP::Lookup ();
use Test::Nginx::EPP::Process qw(capture free_port read_file wait_until write_file);
use Test::Nginx::EPP::Registry;

my $ROOT = abs_path(dirname(__FILE__) . '/../..');
my $BUILD = abs_path($ENV{EPP_BUILD} // "$ROOT/build");
my $NGINX = $ENV{TEST_NGINX_BINARY} // 'nginx';

sub root  { return $ROOT }
sub build { return $BUILD }

# Takes the options of Test::Nginx::EPP::Registry, or a registry to share. For nginx.conf it takes
# "directives" for the usual server, "workers", "connections", and more text for "main" and "http".
sub new {
	my ($class, %options) = @_;

	return bless {
		dir        => File::Temp->newdir('epp-nginx-XXXXXX', TMPDIR => 1),
		directives => $options{directives} // '',
		conf       => { %options{qw(workers connections main http)} },
		registry   => $options{registry} // Test::Nginx::EPP::Registry->new(
			eppctl => "$BUILD/eppctl", schema => "$ROOT/schemas/std69.xsd", %options),
	}, $class;
}

sub registry  { my ($self) = @_; return $self->{registry} }
sub redis     { my ($self) = @_; return $self->{registry}->redis }
sub nginx     { my ($self) = @_; return $self->{nginx} }
sub path      { my ($self, $name) = @_; return "$self->{dir}/$name" }
sub port      { my ($self, $n) = @_; return $self->{ports}{ $n // 0 } //= free_port() }
sub error_log { my ($self) = @_; return read_file($self->path('error.log')) }

sub ctl      { my ($self, @words) = @_; return $self->{registry}->ctl(@words) }
sub try_ctl  { my ($self, @words) = @_; return $self->{registry}->try_ctl(@words) }
sub ctl_json { my ($self, @words) = @_; return $self->{registry}->ctl_json(@words) }

# Connected with the registrar's certificate; and logged in too.
sub client  { my ($self, $id, %o) = @_; return $self->{registry}->client($id, port => $self->port, %o) }
sub session { my ($self, $id, %o) = @_; return $self->{registry}->session($id, port => $self->port, %o) }

# These two ask the servers of run_public().
sub rdap {
	my ($self, $query, %options) = @_;

	return Test::Nginx::EPP::Lookup::rdap($query, port => $self->port(1), ca => $self->{registry}->path('ca.pem'), %options);
}

sub whois { my ($self, $query) = @_; return Test::Nginx::EPP::Lookup::whois($query, port => $self->port(2)) }

# An nginx.conf around the inside of its stream block.
sub _whole_conf {
	my ($self, $servers) = @_;
	my %conf = %{ $self->{conf} };
	my $temp_paths = join '', map {"    ${_}_temp_path %%TESTDIR%%/temp;\n"} qw(client_body proxy fastcgi scgi uwsgi);
	my $http = $conf{http} ? "http {\n    access_log off;\n$temp_paths$conf{http}\n}" : '';

	$conf{workers} //= $servers ? 1 : 2;
	$conf{connections} //= 512;
	$conf{main} //= '';
	$servers //= "server {\n        %%SERVER_0%%\n        $self->{directives}\n    }";

	return <<"END";
%%GLOBALS%%
$conf{main}

worker_processes $conf{workers};

events {
    worker_connections $conf{connections};
}

stream {
    %%TLS%%
    $servers
}

$http
END
}

# Takes a whole nginx.conf, which starts with %%GLOBALS%%; or what its stream block holds beside
# the TLS directives; or nothing, for the usual server. %%SERVER_0%% is the inside of such a server.
sub write_conf {
	my ($self, $conf) = @_;
	my $modules = $ENV{TEST_NGINX_MODULES} // '/usr/lib/nginx/modules';
	my %macros = (
		GLOBALS => join("\n", "load_module $modules/ngx_stream_module.so;",
			"load_module $BUILD/ngx_stream_epp_module.so;", $> == 0 ? 'user root;' : (), 'daemon off;',
			"pid $self->{dir}/nginx.pid;", "error_log $self->{dir}/error.log info;"),
		TLS     => $self->{registry}->tls_directives,
		EPP     => $self->{registry}->epp_directives,
		REDIS   => $self->redis->address,
		SECRET  => $self->{registry}->path('epp.secret'),
		TESTDIR => "$self->{dir}",
	);

	$conf = $self->_whole_conf($conf) if ($conf // '') !~ /%%GLOBALS%%/;
	$conf =~ s/%%SERVER_(\d+)%%/listen 127.0.0.1:%%PORT_$1%% ssl;\n        %%EPP%%/g;
	$conf =~ s/%%PORT_(\d+)%%/$self->port($1)/ge;
	$conf =~ s{%%(\w+)%%}{$macros{$1} // croak "no macro $1"}ge;

	return write_file($self->path('nginx.conf'), $conf);
}

sub _nginx_command {
	my ($self, @options) = @_;

	return [ $NGINX, '-p', "$self->{dir}", '-c', $self->path('nginx.conf'),
		'-e', $self->path('error.log'), @options ];
}

# What "nginx -t" finds wrong; '' if nothing.
sub conf_error {
	my ($self, $conf) = @_;
	my $trial = Harness->new(registry => $self->{registry});

	$trial->write_conf($conf);

	my $done = capture($trial->_nginx_command('-t'));

	return $done->{status} ? $done->{stderr} . $trial->error_log : '';
}

sub run {
	my ($self, $conf) = @_;

	$self->write_conf($conf);
	unlink $self->path('nginx.pid');
	$self->{nginx} = Test::Nginx::EPP::Process->start($self->_nginx_command,
		stdout => $self->path('error.log'));

	wait_until('nginx', sub {
		$self->{nginx}->is_running or croak 'nginx did not start: ' . $self->error_log;
		return -s $self->path('nginx.pid');
	});

	return $self;
}

# Runs the usual server, RDAP and the look-up page on port(1), and WHOIS on port(2). It takes more
# directives for the "https" server, the "rdap" location and the "whois" server, and more for "stream".
sub run_public {
	my ($self, %more) = @_;
	my ($id, $pem) = ($self->{registry}->id, $self->{registry}->path('server.pem'));

	$more{$_} //= '' for qw(https rdap whois stream);
	$self->{conf}{workers} //= 2;
	$self->{conf}{http} .= <<"END";
    server {
        listen 127.0.0.1:%%PORT_1%% ssl http2;
        ssl_certificate $pem;
        ssl_certificate_key $pem;
        root $ROOT/www;
        location /rdap/ { epp_rdap $id https://127.0.0.1:%%PORT_1%%/rdap/; $more{rdap} }
        $more{https}
    }
END

	return $self->run("$more{stream}\nserver { %%SERVER_0%% $self->{directives} }\n"
		. "server { listen 127.0.0.1:%%PORT_2%%; epp_whois $id; $more{whois} }");
}

sub stop {
	my ($self) = @_;

	return $self->{nginx} && $self->{nginx}->stop('QUIT');
}

# Stops nginx and ends the test. "expected" matches the alerts that the test has caused.
# "verify => 0" is for a test that leaves the repository damaged or out of reach.
sub finish {
	my ($self, %options) = @_;
	my $trouble = qr/\[(?:alert|crit|emerg)\]|Sanitizer|runtime error/;

	$self->stop;

	my @alerts = grep { /$trouble/ && !($options{expected} && /$options{expected}/) }
		split /\n/, $self->error_log;

	is(join("\n", @alerts), '', 'no alerts');

	if ($options{verify} // !$self->{registry}{empty}) {
		my $verified = $self->try_ctl('verify');

		is($verified->{status}, 0, 'the repository is sound') or diag(@$verified{qw(stdout stderr)});
	}

	return done_testing();
}

sub DESTROY {
	my ($self) = @_;

	delete $self->{nginx}; # before its folder and its Redis go

	return;
}

1;
