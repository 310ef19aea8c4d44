package Sandbox;

# A sandbox of some checkout, with prices and money, and the means to put load on it.

use strict;
use warnings;

use Carp qw(croak);
use Exporter qw(import);
use File::Temp;
use JSON::PP qw(decode_json);

use Test::Nginx::EPP::Process qw(capture free_port read_file wait_until);

our @EXPORT_OK = qw(line median output_of);

sub line { my ($what, $format, @values) = @_; return printf "%-58s $format\n", $what, @values }

sub median {
	my (@values) = @_;

	return (sort { $a <=> $b } @values)[ $#values / 2 ];
}

sub output_of {
	my (@command) = @_;
	my $done = capture(\@command);

	croak "@command: $done->{stderr}" if $done->{status};

	return $done->{stdout};
}

# Takes the "root" of the checkout, its "build", the "eppbench" to use, and "env" for the servers.
sub new {
	my ($class, %options) = @_;
	my $self = bless { %options, dir => File::Temp->newdir('epp-bench-XXXXXX', TMPDIR => 1), domains => 1 }, $class;
	my $output = $self->path('output');

	# A sandbox takes the next three ports too.
	$self->{port} = free_port();
	free_port() for 1 .. 3;
	$self->{process} = Test::Nginx::EPP::Process->start([ "$self->{root}/tools/sandbox", $self->{build}, "$self->{dir}",
		$self->{port} ], stdout => $output, env => $self->{env} // {});

	wait_until('the sandbox', sub {
		$self->{process}->is_running or croak read_file($output);
		return read_file($output) =~ /^ready:/m;
	});

	$self->ctl(qw(zone set example price-create=10.00 price-renew=10.00));
	$self->ctl(qw(registrar deposit ClientX 1000000000));

	# Or each run would begin with seconds of hashing. ClientY keeps the usual cost.
	$self->ctl(qw(set password-cost=10));
	$self->ctl(qw(registrar password ClientX --password-file), $self->path('ClientX.password'));
	$self->ctl(qw(set password-cost=));

	return $self;
}

sub path  { my ($self, $name) = @_; return "$self->{dir}/$name" }
sub port  { my ($self) = @_; return $self->{port} }
sub ctl   { my ($self, @words) = @_; return output_of($self->path('eppctl'), @words) }
sub redis { my ($self, @words) = @_; return output_of('redis-cli', '-s', $self->path('redis.sock'), @words) }

# The command line for a workload. An option without a value is a switch.
sub eppbench {
	my ($self, $workload, %option) = @_;
	my $id = $option{as} // 'ClientX';

	%option = (server => "127.0.0.1:$self->{port}", 'ca-file' => $self->path('ca.pem'), cert => $self->path("$id.pem"),
		as => $id, 'password-file' => $self->path("$id.password"), domains => $self->{domains}, json => undef,
		$self->{filled} ? (prepared => undef) : (), $option{count} ? () : (seconds => $ENV{SECONDS_EACH} // 3),
		seed => 1 + int rand 1e6, %option);

	return ($self->{eppbench}, (map { ("--$_", $option{$_} // ()) } keys %option), $workload);
}

sub load { my ($self, @arguments) = @_; return decode_json(output_of($self->eppbench(@arguments))) }

# Redis rewrites its log from time to time; a run should not pay for the one before it.
sub settle {
	my ($self) = @_;

	return wait_until('Redis to settle', sub { $self->redis(qw(info persistence)) =~ /aof_rewrite_in_progress:0/ }, 900);
}

sub fill {
	my ($self, $domains) = @_;

	@$self{qw(domains filled)} = ($domains, 0);
	$self->load('info', count => 1, sessions => 128);
	$self->{filled} = 1;

	return $self->settle;
}

sub DESTROY {
	my ($self) = @_;
	local $? = $?;

	$self->{process}->stop if $self->{process}; # before its folder goes

	return;
}

1;
