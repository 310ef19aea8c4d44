package Faults;

# A Harness that injects faults under concurrent writes, and holds the server to its answers: what
# got 1000 is in the repository, what got 2xxx is not, and what got no answer is there whole or not.
#
#     my $t = Faults->new->run;
#     $t->survives('scripts flushed', sub { $t->redis->command(qw(SCRIPT FLUSH)) });
#     $t->finish;

use strict;
use warnings;

use parent 'Harness';

use Carp qw(croak);
use Exporter qw(import);
use File::Temp;
use IO::Handle;
use List::Util qw(all sum0);
use POSIX qw(_exit);
use Test::More;
use Time::HiRes qw(sleep);

use Test::Nginx::EPP::Frame qw(auth_info command element name_of name_servers period);
use Test::Nginx::EPP::Process qw(free_port read_file wait_until write_file);
use Test::Nginx::EPP::Redis;

our @EXPORT_OK = qw(background create_frame info replica_of tcp_redis);

my $WRITERS = 4;
my $DEPOSIT = 1_000_000;
my $HOST = 'ns.example.net';

sub create_frame {
	my ($name) = @_;

	return command(element(create => element('domain:create', name_of(domain => $name), auth_info('domain'))));
}

# ---- Processes ----

sub tcp_redis {
	my (@args) = @_;

	return Test::Nginx::EPP::Redis->new(port => free_port(), args => [ qw(--repl-diskless-sync-delay 0), @args ]);
}

# Asks twice, since a fail-over closes the connections of clients.
sub info {
	my ($redis, $field) = @_;
	my ($value) = (eval { $redis->command('INFO') } // $redis->command('INFO')) =~ /^$field:(.*?)\r$/m;

	return $value // '';
}

# Returns once the replica follows.
sub replica_of {
	my ($primary, $replica) = @_;

	$replica //= tcp_redis();
	wait_until('REPLICAOF', sub { eval { $replica->command(REPLICAOF => '127.0.0.1', $primary->{port}) } });
	wait_until('a replica', sub {
		info($replica, 'master_link_status') eq 'up'
			&& grep { info($primary, "slave$_") =~ /port=$replica->{port},state=online/ } 0 .. 2;
	});

	return $replica;
}

# Runs the code again and again in a child, until that is stopped or the test has gone.
sub background {
	my ($code) = @_;
	my $parent = $$;
	my $pid = fork // croak "cannot fork: $!";

	return bless { pid => $pid, parent => $parent }, 'Test::Nginx::EPP::Process' if $pid;

	my $done = eval { 1 while getppid == $parent && $code->(); 1 };

	print {*STDERR} $@ if !$done;

	return _exit($done ? 0 : 1);
}

# ---- The server ----

# Besides the options of Harness: "addresses" and "parameters" of epp_redis, which eppctl is given
# too; and the number of "workers".
sub new {
	my ($class, %options) = @_;
	my $self = $class->SUPER::new(zones => [ [qw(example price-create=1 price-renew=1)] ],
		registrars => ['ClientX'], %options);

	$self->{workers} = $options{workers} // 2;
	$self->{totals} = [ 0, 0, 0 ];
	$self->ctl(qw(registrar deposit ClientX), $DEPOSIT) if !$options{registry};

	return $self->reach($options{addresses} // [ $self->redis->address ], %{ $options{parameters} // {} });
}

# For eppctl from now on, and for nginx when it is run next.
sub reach {
	my ($self, $addresses, %parameters) = @_;

	$self->{epp_redis} = join ' ', @$addresses, map {"$_=$parameters{$_}"} sort keys %parameters;
	$self->registry->{env} = { EPPCTL_REDIS => join(',', @$addresses),
		map { ("EPPCTL_REDIS_\U$_" => $parameters{$_}) } keys %parameters };

	return $self;
}

sub write_conf {
	my ($self, $conf) = @_;
	my $id = $self->registry->id;

	@{ $self->{conf} }{qw(workers connections)} = ($self->{workers}, 64) if !$conf;

	return $self->SUPER::write_conf(($conf // <<"END") =~ s/%%REDIS%%/$self->{epp_redis}/r);
server {
    listen           127.0.0.1:%%PORT_0%% ssl reuseport;
    epp              $id;
    epp_redis        %%REDIS%%;
    epp_secret_file  %%SECRET%%;
    $self->{directives}
}
END
}

sub master { my ($self) = @_; return read_file($self->path('nginx.pid')) =~ s/\s+//r }

sub workers {
	my ($self) = @_;
	my $master = $self->master;

	return map { m{^/proc/(\d+)} } grep { read_file($_) =~ /\) [^Z] $master / } glob '/proc/[0-9]*/stat';
}

sub logged {
	my ($self, $pattern) = @_;

	return wait_until("$pattern in the log", sub { $self->error_log =~ $pattern });
}

# Does the second thing while the commit that the first has caused waits in Redis.
sub hold_commit {
	my ($self, $cause, $meanwhile, $redis) = @_;

	$redis //= $self->redis;
	$redis->command(qw(CLIENT PAUSE 60000 WRITE));
	$cause->();
	wait_until('a commit', sub { $redis->command(qw(CLIENT LIST)) =~ /flags=b/ });
	$meanwhile->();

	return $redis->command(qw(CLIENT UNPAUSE));
}

# ---- Writers. Each notes a line for a command: the name, its years if it succeeds, the code. ----

sub _commands {
	my ($n, $name) = @_;
	my $renew = sub {
		my ($session, $created) = @_;

		return $session->domain(renew => $name,
			element('domain:curExpDate', substr $created->text('domain:exDate'), 0, 10), period(1));
	};

	return ([ 1, sub { $_[0]->domain(create => $name, name_servers($HOST), auth_info('domain')) } ],
		$n % 2 ? [ 2, $renew ] : (), $n % 3 ? () : [ 0, sub { $_[0]->domain(delete => $name) } ]);
}

sub _writer {
	my ($self, $id, $port) = @_;
	my ($n, $session) = (0);

	return background(sub {
		return 0 if -e "$self->{round}/stop";

		sleep 0.005;
		$session //= eval { $self->session('ClientX', port => $port, schema => undef) } // return 1;

		my $name = "$id-" . ++$n . '.example';
		my $response;

		for my $command (_commands($n, $name)) {
			$response = eval { $command->[1]->($session, $response) };

			open my $log, '>>', "$self->{round}/$id.log" or die "cannot note an answer: $!\n";
			print {$log} "$name $command->[0] ", $response ? $response->code : $@ =~ /^closed/ ? 'closed' : 'hung', "\n";
			close $log;

			undef $session if !$response;
			last if !$response || $response->code != 1000;
		}

		return 1;
	});
}

sub _answers {
	my ($self) = @_;

	return map { [ map { [split] } read_file("$self->{round}/$_.log") =~ /(.*)\n/g ] } @{ $self->{writers} };
}

sub _counts {
	my ($self, $code) = @_;

	return map { scalar grep { $_->[2] =~ /^(?:$code)$/ } @$_ } $self->_answers;
}

# Waits until every writer has had that many more answers of a kind: a code, or "closed".
sub await {
	my ($self, $code, $more) = @_;
	my @goals = map { $_ + ($more // 1) } $self->_counts($code);

	return wait_until("$code for every writer", sub {
		my @counts = $self->_counts($code);

		return all { $counts[$_] >= $goals[$_] } 0 .. $#goals;
	}, 120);
}

# The years for which each domain is registered.
sub _repository {
	my ($self) = @_;

	return map { $_->{name} => substr($_->{expires_at}, 0, 4) - substr($_->{created_at}, 0, 4) }
		@{ $self->ctl_json(qw(domain list)) };
}

# Earlier rounds are compared again, since a later fault could lose them too.
sub _untrue {
	my ($self, $years, @answers) = @_;
	my $possible = $self->{possible} //= {};
	my @untrue = map {"@$_"} grep { $_->[2] !~ /^(?:1000|2400|closed)$/ } @answers;

	for (@answers) {
		my ($name, $after, $code) = @$_;
		my $before = $possible->{$name} // [0];

		$possible->{$name} = $code eq '1000' ? [$after] : $code eq 'closed' ? [ @$before, $after ] : $before;
	}

	for my $name (sort keys %$possible) {
		my $found = $years->{$name} // 0;

		push @untrue, "$name has $found years, not @{ $possible->{$name} }"
			if !grep { $_ == $found } @{ $possible->{$name} };
		$possible->{$name} = [$found];
	}

	return @untrue;
}

# Returns how often each answer was given, and how many commands happened "unanswered". The "ports"
# are those of the nodes to write to; the fault is injected so many "times".
sub survives {
	my ($self, $name, $fault, %options) = @_;
	my @ports = @{ $options{ports} // [ $self->port ] };
	my $round = $self->{rounds}++;
	my $times = $options{times} // 1;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	wait_until('the name server', sub {
		eval { $self->session('ClientX')->host(create => $HOST)->expect(1000, 2302) };
	}) if !$round;

	$self->{round} = File::Temp->newdir('epp-faults-XXXXXX', TMPDIR => 1);
	$self->{writers} = [ map {"r${round}w$_"} 1 .. $WRITERS ];

	my @writers = map { $self->_writer($self->{writers}[$_], $ports[ $_ % @ports ]) } 0 .. $WRITERS - 1;

	$self->await(1000, 10);

	for my $time (1 .. $times) {
		$fault->();
		$self->await(1000, $time == $times ? 10 : 2);
	}

	write_file("$self->{round}/stop", '');
	$_->finish and croak 'a writer died' for @writers;

	my @answers = map {@$_} $self->_answers;
	my %years = $self->_repository;
	my @untrue = $self->_untrue(\%years, @answers);
	my $verify = $self->try_ctl('verify');
	my %given = (2400 => 0, closed => 0);

	is(join("\n", @untrue), '', "$name: every answer was true");
	is($self->ctl_json(qw(registrar show ClientX))->{balance}, sprintf('%.2f', $DEPOSIT - sum0 values %years),
		"$name: each year was charged once");
	is($verify->{status}, 0, "$name: verify") or diag($verify->{stdout}, $verify->{stderr});

	$given{ $_->[2] }++ for @answers;
	note("$name: " . join ', ', map {"$given{$_} x $_"} sort keys %given);
	$given{unanswered} = grep { $_->[2] eq 'closed' && ($years{ $_->[0] } // 0) == $_->[1] } @answers;
	$self->{totals}[0] += $times;
	$self->{totals}[1] += @answers;
	$self->{totals}[2] += @untrue;

	return \%given;
}

sub finish {
	my ($self, %options) = @_;

	note(sprintf 'faults injected: %d, writes checked: %d, answers found untrue: %d', @{ $self->{totals} })
		if $self->{totals}[0];

	return $self->SUPER::finish(%options);
}

1;
