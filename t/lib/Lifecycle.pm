package Lifecycle;

# Steps in a domain's life, for the tests of time, money and zone files.

use strict;
use warnings;

use Carp qw(croak);
use Exporter qw(import);
use POSIX qw(_exit);
use Time::Local qw(timegm);

use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(wait_until write_file);

our @EXPORT = qw(add advance advance_to balance bookings create create_many expiry info meanwhile notices now
	plus_years priced published quote remove rename_host renew restore_for restore_report restore_request seconds
	transfer);

# A zone in which each operation has a price of its own.
sub priced {
	my ($zone, @settings) = @_;

	return [ $zone, qw(price-create=10 price-renew=7 price-transfer=5 price-restore=40), @settings ];
}

sub seconds {
	my ($time) = @_;
	my ($year, $month, @rest) = $time =~ /\d+/g;

	return timegm(reverse(@rest), $month - 1, $year);
}

sub advance_to { my ($t, $time) = @_; return advance($t, seconds($time) - seconds(now($t)) . 's') }

sub now     { my ($t) = @_; return $t->ctl_json(qw(clock show))->{now} }
sub advance { my ($t, $duration) = @_; return $t->ctl(qw(clock advance), $duration) }
sub balance { my ($t, $id) = @_; return $t->ctl_json(qw(registrar show), $id)->{balance} }

# As "create -10.00, addPeriod-credit 10.00".
sub bookings {
	my ($t, $id, $name) = @_;

	return join ', ', map {"$_->{operation} $_->{amount}"}
		grep { $_->{object} eq $name } @{ $t->ctl_json(qw(registrar statement), $id) };
}

# Empties the queue, and gives the messages that name the object.
sub notices {
	my ($session, $name) = @_;

	return grep { $_->text('epp:msgQ/epp:msg') =~ /(?:^| )\Q$name\E\b/ } $session->messages;
}

sub plus_years {
	my ($date, $years) = @_;

	return $date =~ s/^(\d+)/$1 + $years/er =~ s/-02-29/-02-28/r;
}

# The zone's records at and below a name, as "OWNER TYPE DATA, …".
sub published {
	my ($t, $zone, $name) = @_;

	return join ', ', sort map { /^((?:\S+\.)?\Q$name\E)\.\t\d+\tIN\t(\w+)\t(.*?)\.?$/ ? "$1 $2 $3" : () }
		grep { !/\tSOA\t/ } split /\n/, $t->ctl(qw(zone export), $zone);
}

sub quote {
	my ($session, $name, $command) = @_;

	return $session->domain(check => $name,
		{ extension => element('fee:check', element('fee:command', { name => $command })) })->text('fee:fee');
}

sub rename_host {
	my ($session, $from, $to, @changes) = @_;

	return $session->host(update => $from, @changes, element('host:chg', name_of(host => $to)));
}

sub create { my ($session, $name, @rest) = @_; return $session->domain(create => $name, @rest, auth_info('domain')) }
sub info   { my ($session, $name) = @_; return $session->domain(info => $name) }
sub expiry { my ($session, $name) = @_; return info($session, $name)->text('domain:exDate') }

sub add    { my ($session, $name, @items) = @_; return $session->domain(update => $name, element('domain:add', @items)) }
sub remove { my ($session, $name, @items) = @_; return $session->domain(update => $name, element('domain:rem', @items)) }

sub create_many {
	my ($session, $names, @rest) = @_;

	for (my @left = @$names; my @some = splice @left, 0, 50;) {
		$session->send_frame(command(element(create =>
			element('domain:create', name_of(domain => $_), @rest, auth_info('domain'))))) for @some;
		$session->receive->expect(1000) for @some;
	}

	return;
}

sub renew {
	my ($session, $name, @period) = @_;
	my $date = substr expiry($session, $name) // '2000-01-01', 0, 10;

	return $session->domain(renew => $name, element('domain:curExpDate', $date), @period);
}

sub transfer {
	my ($session, $name, $op, @period) = @_;

	return $session->domain(transfer => $name, @period, $op eq 'request' ? auth_info('domain') : (), { op => $op });
}

sub _restore {
	my ($session, $name, $op, $changes, @report) = @_;

	return $session->domain(update => $name, $changes // '<domain:chg/>',
		{ extension => element('rgp:update', element('rgp:restore', { op => $op }, @report)) });
}

sub restore_request { my ($session, $name, $changes) = @_; return _restore($session, $name, 'request', $changes) }

# A restore request that accepts a fee.
sub restore_for {
	my ($session, $name, $fee) = @_;

	return $session->domain(update => $name, '<domain:chg/>', { extension =>
		element('rgp:update', '<rgp:restore op="request"/>') . element('fee:update', element('fee:fee', $fee)) });
}

sub restore_report {
	my ($session, $name, $reason) = @_;

	return _restore($session, $name, 'report', undef, element('rgp:report',
		element('rgp:preData', 'As it was'), element('rgp:postData', 'As it is'),
		element('rgp:delTime', '2030-01-01T00:00:00Z'), element('rgp:resTime', '2030-01-02T00:00:00Z'),
		element('rgp:resReason', $reason // 'A slip'),
		map { element('rgp:statement', $_) } 'Not for our own use', 'All of this is true'));
}

# Runs $action while other sessions of ClientX each repeat a step. Returns how many of them failed.
sub meanwhile {
	my ($t, $action, @steps) = @_;
	my $stop = $t->path('stop');
	my $parent = $$;
	my @children;

	unlink $stop;

	for my $step (@steps) {
		my $pid = fork // croak "cannot fork: $!";

		if (!$pid) {
			my $done = eval {
				my ($session, $n) = ($t->session('ClientX'), 0);

				write_file($t->path("busy.$$"), '');
				$step->($session, $n++) while !-e $stop && getppid == $parent;
				1;
			};

			print {*STDERR} $@ if !$done;
			_exit($done ? 0 : 1);
		}

		push @children, $pid;
		wait_until('a busy session', sub { -e $t->path("busy.$pid") });
	}

	$action->();
	write_file($stop, '');

	return scalar grep { waitpid($_, 0) && $? } @children;
}

1;
