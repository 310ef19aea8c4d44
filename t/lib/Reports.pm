package Reports;

# Reading the monthly reports, and counting their figures again from the journal and the ledgers.

use strict;
use warnings;

use Exporter qw(import);
use List::Util qw(first);
use POSIX qw(strftime);

use Lifecycle qw(advance_to now seconds);

our @EXPORT = qw(figures go_to_next_month miscounts nonzero);

my $DAY = 86_400;
my %GRACE = (addPeriod => 5, renewPeriod => 5, autoRenewPeriod => 45);

sub _month { my ($time) = @_; return strftime('%Y-%m', gmtime $time) }
sub _next  { my ($month) = @_; return _month(seconds("$month-01T00:00:00Z") + 31 * $DAY) }

# Moves the clock to noon of a day in the next month, and returns that month.
sub go_to_next_month {
	my ($t, $day) = @_;
	my $month = _next(substr now($t), 0, 7);

	advance_to($t, sprintf '%s-%02dT12:00:00Z', $month, $day);

	return $month;
}

# A row's numbers but the zeros, as "net-adds-1-yr 2, total-domains 2".
sub nonzero {
	my ($row, $columns) = @_;

	return join ', ', map {"$_ $row->{$_}"}
		grep { !/^(?:registrar-name|iana-id)$/ && $row->{$_} && (!$columns || /$columns/) } sort keys %$row;
}

# Those of a registrar in a transactions report, less what a worker may not have written yet.
sub figures {
	my ($t, $zone, $month, $name) = @_;
	my $row = first { $_->{'registrar-name'} eq $name } @{ $t->ctl_json(qw(report transactions), $zone, $month) };

	return nonzero($row // {}, qr/^(?!attempted-adds)/);
}

# Each step of the replay takes a domain, a line of the journal and the time of the change.

sub _note {
	my ($domain, $time, $column, $registrar, $delta) = @_;
	my $event = { time => $time, month => _month($time), column => $column, delta => $delta // 1,
		registrar => $registrar // $domain->{sponsor} };

	push @{ $domain->{events} }, $event;

	return $event;
}

sub _begin {
	my ($domain, $time, $period) = @_;

	return push @{ $domain->{$period} },
		_note($domain, $time + $GRACE{$period} * $DAY, $period eq 'addPeriod' ? 'net-adds' : 'net-renews');
}

# Takes back what the ledger says was credited, the latest first. Returns whether the create was.
sub _credit {
	my ($domain, $line) = @_;
	my %credits = map { $_ => delete $domain->{booked}{"$line->{svtrid} $_-credit"} // 0 } keys %GRACE;

	for my $period (keys %credits) {
		pop(@{ $domain->{$period} })->{delta} = 0 for 1 .. $credits{$period};
	}

	return $credits{addPeriod};
}

# The count of a restore report as missing, while it may yet come.
sub _awaited { my ($domain, $time) = @_; return $domain->{report} && $time < $domain->{report}{time} ? $domain->{report} : {} }

sub _leave {
	my ($domain, $time, $column) = @_;

	_note($domain, $time, 'total-domains', undef, -1);
	_awaited($domain, $time)->{delta} = 0;
	delete $domain->{deleted};

	return _note($domain, $time, $column);
}

sub _move {
	my ($domain, $time, $registrar) = @_;

	_note($domain, $time, 'total-domains', undef, -1);
	$domain->{sponsor} = _awaited($domain, $time)->{registrar} = $registrar;

	return _note($domain, $time, 'total-domains');
}

sub _create {
	my ($domain, $line, $time) = @_;

	$domain->{sponsor} = $line->{registrar} || $line->{actor};
	_note($domain, $time, 'total-domains');

	return _begin($domain, $time, 'addPeriod');
}

sub _delete {
	my ($domain, $line, $time) = @_;
	my $was_new = _credit($domain, $line);

	return $domain->{deleted} = 1 if !$line->{replaced}{removed};
	return _leave($domain, $time, $was_new ? 'deleted-domains-grace' : 'deleted-domains-nograce');
}

sub _restore {
	my ($domain, $line, $time) = @_;

	return $domain->{report} = _note($domain, $time + 7 * $DAY, 'restored-noreport') if $line->{detail} eq 'request';
	return if !delete $domain->{deleted};

	_awaited($domain, $time)->{delta} = 0;
	_note($domain, $time, 'net-renews') if $line->{replaced}{values}{expires_at};

	return _note($domain, $time, 'restored-domains');
}

sub _transfer {
	my ($domain, $line, $time) = @_;

	return _move($domain, $time, $line->{registrar}) if $line->{detail} eq 'by order';

	my ($state, %side) = $line->{detail} =~ /^(\w+), (from) (\w+) (to) (\w+)/;
	my $approved = $state =~ /Approved/;

	return if !$approved && $state ne 'clientRejected';

	_note($domain, $time + ($approved ? 5 * $DAY : 0), "transfer-$_->[0]-" . ($approved ? 'successful' : 'nacked'), $_->[1])
		for [ losing => $side{from} ], [ gaining => $side{to} ];

	return if !$approved;

	_credit($domain, $line);

	return _move($domain, $time, $side{to});
}

my %STEPS = (
	create     => \&_create,
	approve    => sub { _create(@_) if $_[1]{detail} =~ /^The create / },
	renew      => sub { _credit(@_); _begin(@_[ 0, 2 ], 'renewPeriod') },
	autoRenew  => sub { _begin(@_[ 0, 2 ], 'autoRenewPeriod') },
	delete     => \&_delete,
	autoDelete => sub { $_[0]{deleted} = 1 },
	purge      => sub { _leave(@_[ 0, 2 ], 'deleted-domains-nograce') },
	restore    => \&_restore,
	transfer   => \&_transfer,
);

# Zone, month, registrar and column -> the number. Terms are not told apart.
sub _recount {
	my ($t, $now, @ids) = @_;
	my (%domains, %counts);

	for my $id (@ids) {
		$domains{ $_->{object} }{booked}{"$_->{svtrid} $_->{operation}"}++
			for grep { $_->{object} } @{ $t->ctl_json(qw(registrar statement), $id) };
	}

	for my $line (grep { $_->{kind} eq 'domain' && ($_->{detail} // '') !~ /held for review/ } @{ $t->ctl_json('log') }) {
		my $step = $STEPS{ $line->{action} } or next;

		$step->($domains{ $line->{name} } //= {}, $line, seconds($line->{due_at} || $line->{time}));
	}

	while (my ($name, $domain) = each %domains) {
		$counts{ $name =~ s/^.*?\.//r }{ $_->{month} }{ $_->{registrar} }{ $_->{column} } += $_->{delta}
			for grep { $_->{month} lt $now } @{ $domain->{events} // [] };
	}

	return \%counts;
}

sub _without_terms {
	my ($row) = @_;
	my %sums;

	$sums{s/-\d+-yr//r} += $row->{$_} for grep { !/name|iana|attempted/ } keys %$row;

	return \%sums;
}

# Where the reports of past months differ from the recount, and the columns that were seen. The zones must have
# prices and the usual periods, and the registrars no names.
sub miscounts {
	my ($t, @ids) = @_;
	my $counts = _recount($t, substr(now($t), 0, 7), @ids);
	my (@wrong, %seen);

	for my $zone (sort keys %$counts) {
		my %domains;

		for my $month (sort keys %{ $counts->{$zone} }) {
			my %rows = map { $_->{'registrar-name'} => $_ } @{ $t->ctl_json(qw(report transactions), $zone, $month) };

			for my $id (@ids) {
				my $own = $counts->{$zone}{$month}{$id} // {};

				$own->{'total-domains'} = $domains{$id} += $own->{'total-domains'} // 0;
				$seen{$_} += $own->{$_} for keys %$own;

				my ($got, $expected) = map { nonzero($_) } _without_terms($rows{$id} // {}), $own;

				push @wrong, "$zone $month $id has [$got], not [$expected]" if $got ne $expected;
			}
		}
	}

	return (\@wrong, \%seen);
}

1;
