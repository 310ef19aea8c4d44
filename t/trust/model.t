#!/usr/bin/perl

# Random commands, orders, holds, renames and clock moves. After each, the zone files and the ledgers
# must show that authority ended, locks held and promises were kept. EPP_SEED and EPP_STEPS vary it.

use strict;
use warnings;

use List::Util qw(sum0);
use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my ($seed, $steps) = ($ENV{EPP_SEED} // 5731, $ENV{EPP_STEPS} // 600);
my @ids = qw(ClientX ClientY);

# Every month of a name has one price, so its dates say what it must have cost.
my @rules = qw(price-create=12 price-renew=12 price-transfer=12 price-restore=40 period-min=1m);
my $t = Harness->new(zones => [ [ example => @rules ] ])->run;

$t->ctl(qw(registrar deposit), $_, 1_000_000) for @ids;
$t->ctl(qw(premium load example), write_file($t->path('premium'), "gold,120\n"));

my %sessions = map { $_ => $t->session($_) } @ids;
my @zones = ('example');
my @domains = qw(a.example b.example gold.example a.late b.late);
my @hosts = ((map {"ns$_.example.net"} 1 .. 4), map { ("ns.$_", "www.$_") } @domains);
my (%promised, %awaited, %passed, %broken, @queued);

$sessions{$_}->contact(create => "of-$_", contact_data())->expect(1000) for @ids;

srand $seed;
note("seed $seed");

sub any      { my (@items) = @_; return $items[ rand @items ] }
sub monthly  { my ($name) = @_; return $name =~ /^gold/ ? 10 : 1 }
sub paying   { my ($verb) = @_; return extension => element("fee:$verb", element('fee:fee', 9999)) }
sub a_period { return any(period(1, 'm'), period(5, 'm'), period(1), period(1), period(3)) }
sub under    { my ($name) = @_; return any("ns.$name", "www.$name") }
sub operator { my (@words) = @_; return $t->try_ctl(@words)->{status} ? 2306 : 1000 }

sub toggle {
	my ($status, $name, $seen) = @_;

	return operator('status', $seen->{statuses} =~ /$status/ ? 'remove' : 'add', 'domain', $name, $status);
}

# ---- What there is to see ----

# For each name: its info as its sponsor sees it, its records, and what it has cost.
sub observe {
	my %seen = map { $_ => { statuses => 'absent', sponsor => '', records => '', lines => [] } } @domains;
	my @records = sort map { split /\n/, $t->ctl(qw(zone export), $_) } @zones;

	push @{ $seen{ $_->{object} }{lines} }, $_
		for grep { $seen{ $_->{object} } } map { @{ $t->ctl_json(qw(registrar statement), $_) } } @ids;

	for my $name (@domains) {
		my $seen = $seen{$name};
		my $sponsor = info($sessions{ClientX}, $name)->text('domain:clID');
		my @under = grep { $_->code == 1000 } map { $sessions{ClientX}->host(info => "$_.$name") } qw(ns www);

		$seen->{spent} = -sum0(map { $_->{amount} } grep { $_->{operation} ne 'restore' } @{ $seen->{lines} });
		$seen->{records} = join "\n", grep {/^(?:\S+\.)?\Q$name\E\.\t/} @records;
		$seen->{hosts} = join ' ', map { $_->texts('host:name | //host:addr') } @under;
		$seen->{host_sponsors} = [ map { $_->text('host:clID') } @under ];
		next if !$sponsor;

		my $info = info($sessions{$sponsor}, $name);

		@$seen{qw(sponsor info statuses)} = ($sponsor, $info, $info->statuses . ' ' . $info->grace);
	}

	return \%seen;
}

# ---- Actions. Each takes a session, a name and what was seen of it. The number is its weight. ----

sub request_transfer {
	my ($session, $name, $proof) = @_;
	my $response = $session->domain(transfer => $name, a_period(), $proof, { op => 'request', paying('transfer') });

	$promised{$name}{expiry} = $response->text('domain:exDate') if $response->code == 1001;

	return $response;
}

sub rival { my ($seen) = @_; return $sessions{ $seen->{sponsor} eq 'ClientX' ? 'ClientY' : 'ClientX' } }

# With the authInfo of a registrant that the rival owns.
sub steal {
	my (undef, $name, $seen) = @_;
	my $rival = rival($seen);
	my $roid = $rival->contact(info => $seen->{sponsor} eq 'ClientX' ? 'of-ClientY' : 'of-ClientX')->text('contact:roid');
	my $code = request_transfer($rival, $name, auth_info('domain', undef, roid => $roid))->code;

	$broken{authority} //= "$name was requested with a contact that stayed behind" if $code < 2000;

	return $code == 2202 ? 1000 : $code;
}

sub restore {
	my ($session, $name, $seen) = @_;
	my $quoted = quote($session, $name, 'restore') // return 2306;
	my $response = restore_for($session, $name, $quoted);

	$promised{$name}{restored} = $seen->{spent} + $quoted - 40 if $response->code == 1000;

	return $response;
}

# One of the domain's name servers or hosts, by its sponsor, to a name that needs no other change.
sub rename_one {
	my ($session, $name, $seen) = @_;
	my $host = any(under($name), $seen->{info} ? $seen->{info}->texts('domain:hostObj') : ());
	my $sponsor = $session->host(info => $host)->text('host:clID') // return 2303;

	return rename_host($sessions{$sponsor}, $host, $host =~ /net$/ ? any(grep {/net$/} @hosts) : under(any($name, @domains)));
}

# Shortly before a domain expires, or before its auto-renew grace ends, a command begins that ends later.
sub straddle {
	my ($session, $name, $seen) = @_;
	my $wait = $seen->{info} ? seconds($seen->{info}->text('domain:exDate')) - seconds(now($t)) + any(-2, 43) * 86_400 : 0;

	return 2306 if $wait <= 0;
	advance($t, "${wait}s");
	unshift @queued, map { [ $_, $name ] } any([qw(request week)], [qw(renew week review)], [qw(delete restore week report)])->@*;

	return 1000;
}

my %actions = (
	create => [ 6, qr/absent/, sub {
		my $id = any(@ids);
		$sessions{$id}->domain(create => $_[1], a_period(), element('domain:registrant', "of-$id"), auth_info('domain'),
			{ paying('create') });
	} ],
	renew    => [ 2, qr/^(?!.*pending)/, sub { renew($_[0], $_[1], a_period(), { paying('renew') }) } ],
	delete   => [ 4, qr/^(?!.*pending)/, sub { $_[0]->host(delete => "$_.$_[1]") for $_[2]{hosts} =~ /\d/ ? () : qw(ns www);
		$_[0]->domain(delete => $_[1]) } ],
	restore  => [ 5, qr/redemptionPeriod/, \&restore ],
	report   => [ 4, qr/pendingRestore/, sub { restore_report($_[0], $_[1]) } ],
	password => [ 4, qr/transferPeriod/, sub { $_[0]->domain(update => $_[1], element('domain:chg', auth_info('domain'))) } ],
	request  => [ 4, qr/^(?!.*pending)/, sub { request_transfer(rival($_[2]), $_[1], auth_info('domain')) } ],
	answer   => [ 2, qr/pendingTransfer/, sub { transfer($_[0], $_[1], any(qw(approve approve reject))) } ],
	steal    => [ 2, qr/^(?!.*pending)/, \&steal ],
	link     => [ 6, qr/^(?!.*(?:pending|serverUpdate))/, sub { add($_[0], $_[1], name_servers(any(@hosts))) } ],
	unlink   => [ 4, qr/^(?!.*(?:pending|inactive))/, sub {
		remove($_[0], $_[1], name_servers($_[2]{info} && $_[2]{info}->text('domain:hostObj') || any(@hosts))) } ],
	external => [ 2, qr/./, sub { $sessions{ any(@ids) }->host(create => any(grep { !/example$/ } @hosts)) } ],
	host     => [ 3, qr/./, sub { $_[0]->host(create => under($_[1]), addresses('192.0.2.1')) } ],
	address  => [ 3, qr/./, sub { $_[0]->host(update => under($_[1]), element('host:add', addresses('192.0.2.' . int rand 250))) } ],
	rename   => [ 5, qr/./, \&rename_one ],
	unhost   => [ 5, qr/./, sub { $_[0]->host(delete => under($_[1])) } ],
	lock     => [ 2, qr/serverUpdate|ok/, sub { toggle('serverUpdateProhibited', @_[ 1, 2 ]) } ],
	seize    => [ 2, qr/^(?!.*pendingDelete)/, sub { $_[2]{statuses} =~ /pendingDelete/ ? 2304
		: operator(qw(domain transfer), $_[1], $_[2]{sponsor} eq 'ClientX' ? 'ClientY' : 'ClientX') } ],
	freeze   => [ 1, qr/pendingTransfer|serverTransfer/, sub { operator(domain => $_[2]{statuses} =~ /serverTransfer/ ? 'unlock' : 'lock', $_[1]) } ],
	hold     => [ 1, qr/./, sub { toggle('serverHold', @_[ 1, 2 ]) } ],
	review   => [ 2, qr/pending(?:Renew|Delete $)/, sub { operator('review', any(qw(approve approve reject)), 'domain', $_[1]) } ],
	clock    => [ 1, qr/./, sub { operator(qw(clock advance), any(qw(2d 4d 20d 40d))) } ],
	week     => [ 1, qr/./, sub { operator(qw(clock advance 6d)) } ],
	straddle => [ 2, qr/^(?!.*pending)/, \&straddle ],
);
my @deck = map { ($_) x $actions{$_}[0] } sort keys %actions;

# ---- Invariants. Each takes an action, a name, and what was seen of it before and after. ----

sub authority {
	my (undef, undef, $before, $after) = @_;
	my $registrant = $after->{info} && $after->{info}->text('domain:registrant') // return;

	return 'a host has another sponsor' if grep { $_ ne $after->{sponsor} } @{ $after->{host_sponsors} };
	return 'its hosts changed during a transfer' if $before->{statuses} =~ /pendingTransfer/ && $before->{hosts} ne $after->{hosts};
	return 'its sponsor cannot read its registrant' if $sessions{ $after->{sponsor} }->contact(info => $registrant)->code != 1000;

	return;
}

sub locks {
	my ($action, $name, $before, $after) = @_;
	my @own = map { join "\n", grep {/^\Q$name\E\.\t/} split /\n/, $_->{records} } $before, $after;

	return 'it is on hold, and has records' if $after->{statuses} =~ /serverHold/ && $after->{records};
	return if $before->{statuses} !~ /serverUpdateProhibited/ || $action =~ /lock|hold|review|clock|week|straddle|delete/;
	return 'it is locked, and its delegation changed' if $own[0] ne $own[1];
	return 'it is locked, and its hosts changed' if $before->{hosts} ne $after->{hosts};

	return;
}

sub promises {
	my ($action, $name, $before, $after) = @_;
	my $promised = $promised{$name} //= { past => 0 };

	$promised->{past} = $after->{spent} if !$after->{info};
	return if !$after->{info} || $after->{statuses} =~ /pending(?:Transfer|Renew)/;

	my @dates = map { [ $after->{info}->text("domain:$_") =~ /(\d+)/g ] } qw(crDate exDate);
	my $months = ($dates[1][0] - $dates[0][0]) * 12 + $dates[1][1] - $dates[0][1];
	my $paid = $after->{spent} - $promised->{past};

	return "$paid was paid for $months months" if $paid != $months * monthly($name);
	return 'the restore did not cost what was quoted'
		if $before->{statuses} =~ /pendingRestore/ && $after->{statuses} !~ /pendingDelete/ && $after->{spent} != $promised->{restored};
	return 'the transfer did not give the announced date' if $action ne 'seize' && $before->{sponsor} && $before->{sponsor} ne $after->{sponsor}
		&& transfer($sessions{ $after->{sponsor} }, $name, 'query')->text('domain:exDate') ne $promised->{expiry};

	return;
}

my %invariants = (authority => \&authority, locks => \&locks, promises => \&promises);
my $seen = observe();

for my $step (1 .. $steps) {
	if ($step == int $steps / 5) {
		$t->ctl(qw(zone add late at-expiry=redemption), @rules, 'review=renew,delete');
		push @zones, 'late';
	}

	my ($action, $name) = @{ shift @queued // [ any(@deck) ] };
	my @suited = grep { $seen->{$_}{statuses} =~ $actions{$action}[1] && ($action eq 'create' || $seen->{$_}{info}) } @domains;

	$name //= any(@suited ? @suited : @domains);

	my $outcome = $actions{$action}[2]->($sessions{ $seen->{$name}{sponsor} || any(@ids) }, $name, $seen->{$name});
	my $code = ref $outcome ? $outcome->code : $outcome;

	$broken{codes} //= "step $step, $action $name: $code" if $code >= 2400;
	$awaited{ $outcome->text('epp:trID/epp:svTRID') } = 0 if $code == 1001 && $action =~ /renew|delete/;
	next if $code >= 2000 && $action ne 'delete';

	my $before = $seen;
	my $after = $seen = observe();

	$passed{$action}++ if $code < 2000;

	for my $invariant (sort keys %invariants) {
		for my $each (@domains) {
			my $fault = $invariants{$invariant}->($action, $each, $before->{$each}, $after->{$each}) // next;

			$broken{$invariant} //= "step $step, $action $name: $each: $fault";
		}
	}
}

note(join ', ', map {"$_ $passed{$_}"} sort keys %passed);
is($broken{$_}, undef, "$steps steps: $_") for 'codes', sort keys %invariants;
is(join(' ', grep { !$passed{$_} } sort keys %actions), '', 'each action succeeded at some time');

operator(qw(review reject domain), $_) for @domains;
advance($t, '45d');
$awaited{$_}++ for grep { defined $awaited{$_} } map { $_->texts('domain:paTRID/epp:svTRID') } map { $_->messages } values %sessions;
is(join(' ', grep { $_ != 1 } values %awaited), '', 'each 1001 had its outcome reported once');

$t->finish;
