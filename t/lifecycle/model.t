#!/usr/bin/perl

# Random commands, orders and clock moves, against what must always hold. EPP_SEED and EPP_STEPS vary it.

use strict;
use warnings;

use List::Util qw(sum0);
use Test::More;

use Harness;
use Lifecycle;
use Reports qw(miscounts);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Lookup qw(whois_fields);

my ($seed, $steps) = ($ENV{EPP_SEED} // 3915, $ENV{EPP_STEPS} // 3000);
my @ids = qw(ClientX ClientY ClientZ);
my $t = Harness->new(registrars => \@ids, zones => [ priced('example'),
	priced(qw(lapsing at-expiry=redemption period-min=1m period-default=2m)), priced('held', 'review=create,update,renew,delete') ])->run_public;

$t->ctl(qw(registrar deposit), $_, $_ eq 'ClientZ' ? 100 : 100_000) for @ids;
$t->ctl(qw(registrar set), $_, 'low-balance=' . ($_ eq 'ClientZ' ? 70 : 99_900)) for @ids;
$t->ctl(qw(set delete-unused=20d));

my %sessions = map { $_ => $t->session($_) } @ids;
my @domains = map { ("a.$_", "b.$_", "c.$_", "d.$_") } qw(example lapsing held);
my @hosts = ((map {"ns$_.example.net"} 1 .. 5), qw(ns.a.example ns.a.lapsing));
my @locks = qw(DeleteProhibited Hold RenewProhibited TransferProhibited UpdateProhibited);
my (%seen, %passed, @wrong);

srand $seed;
note("seed $seed");

sub any { my (@items) = @_; return $items[ rand @items ] }

sub on_host {
	my ($verb, @rest) = @_;
	my $host = any(@hosts);
	my $sponsor = $sessions{ClientX}->host(info => $host)->text('host:clID') // 'ClientX';

	return $sessions{$sponsor}->host($verb, $host, @rest);
}

sub operator {
	my (@words) = @_;
	my $done = $t->try_ctl(@words);

	push @wrong, "@words: $done->{stderr}" if $done->{stderr} =~ /damaged|gave up|Redis/ || $done->{status} > 1;

	return $done->{status} ? 2306 : 1000;
}

# Each takes a domain, and gives eppctl's words.
my %orders = (
	transfer => sub { (qw(domain transfer), @_, any(@ids)) },
	settle   => sub { (transfer => any(qw(approve cancel)), domain => @_) },
	delete   => sub { (qw(domain delete), @_, grep { rand() < 0.5 } qw(--purge --unlink)) },
	restore  => sub { (qw(domain restore), @_) },
	lock     => sub { (domain => any(qw(lock unlock unlock)), @_) },
	set      => sub { (qw(domain set), @_, any(map({"name-servers=$_"} '', @hosts), map {"at-expiry=$_"} qw(renew redemption))) },
	unhost   => sub { (qw(host delete --unlink), any(@hosts)) },
	move     => sub { (qw(registrar move), any(@ids), any(@ids), any([], [ '--zone', $_[0] =~ s/^\w\.//r ])->@*) },
);

sub order {
	my (undef, $name, $info) = @_;
	my $kind = $info->statuses =~ /pendingTransfer/ && rand() < 0.3 ? 'settle' : any(sort keys %orders);
	my @words = $orders{$kind}->($name);
	my $foreseen = operator(@words, '--dry-run');

	push @wrong, "@words: the dry run changed it" if essence(info($sessions{ClientX}, $name)) ne essence($info);

	my $code = operator(@words);

	push @wrong, "@words: the dry run foresaw $foreseen, not $code" if $code != $foreseen;
	$passed{"order $kind"}++ if $code == 1000;

	return $code;
}

# Each takes a session, a domain and its info, and gives a response or a code. The number is its weight.
my %actions = (
	create   => [ 8, sub { create($_[0], $_[1], rand() < 0.3 ? name_servers(any(@hosts)) : ()) } ],
	delete   => [ 2, sub { $_[0]->domain(delete => $_[1]) } ],
	renew    => [ 2, sub { renew($_[0], $_[1]) } ],
	link     => [ 3, sub { any(\&add, \&remove)->($_[0], $_[1], name_servers(any(@hosts))) } ],
	lock     => [ 2, sub { add($_[0], $_[1], statuses(domain => 'client' . any(@locks))) } ],
	unlock   => [ 6, sub { remove($_[0], $_[1], statuses(domain => any($_[2]->statuses =~ /client\w+/g) // 'clientHold')) } ],
	password => [ 3, sub { $_[0]->domain(update => $_[1], element('domain:chg', auth_info('domain'))) } ],
	request  => [ 4, sub { transfer($sessions{ any(@ids) }, $_[1], 'request') } ],
	answer   => [ 5, sub { transfer($sessions{ any(@ids) }, $_[1], any(qw(approve reject cancel))) } ],
	restore  => [ 4, sub { restore_request($_[0], $_[1]) } ],
	report   => [ 4, sub { restore_report($_[0], $_[1]) } ],
	host     => [ 2, sub { my $host = any(@hosts); $_[0]->host(create => $host, $host =~ /net$/ ? () : addresses('192.0.2.1')) } ],
	unhost   => [ 2, sub { on_host('delete') } ],
	rename   => [ 2, sub { on_host(update => element('host:chg', element('host:name', any(@hosts)))) } ],
	clock    => [ 1, sub { operator(qw(clock advance), any(qw(1d 2d 4d 6d 12d 31d 370d))) } ],
	review   => [ 2, sub { operator('review', any(qw(approve approve reject)), 'domain', $_[1]) } ],
	zones    => [ 1, sub { operator(qw(registrar set ClientY), 'zones=' . any('', '', 'example,held')) } ],
	status   => [ 1, sub {
		my ($set) = $_[2]->statuses =~ /(server\w+)/;
		operator('status', $set ? 'remove' : 'add', 'domain', $_[1], $set // 'server' . any(@locks));
	} ],
	order    => [ 5, \&order ],
);
my @deck = map { ($_) x $actions{$_}[0] } sort keys %actions;

# Most steps go to a domain whose state, when it was last seen, gives the action a chance.
my %state = map { $_ => 'absent' } @domains;
my %suits = (create => qr/absent/, answer => qr/pendingTransfer/, restore => qr/redemptionPeriod/,
	report => qr/pendingRestore/, review => qr/pending(?!Transfer|.*(?:redemption|pending))/, unlock => qr/client/,
	order => qr/^(?!absent)/);

sub domain_for {
	my ($action) = @_;
	my @suited = grep { $state{$_} =~ ($suits{$action} // qr/^(?!.*(?:absent|pending))/) } @domains;

	return any(@suited && rand() < 0.8 ? @suited : @domains);
}

# RFC 5731 2.3 and RFC 3915 3.1.
sub forbidden {
	my ($info) = @_;
	my ($statuses, $grace) = ($info->statuses, $info->grace);

	return 'ok beside another' if $statuses =~ /\bok\b/ && $statuses ne 'ok';
	return 'two pending' if $statuses =~ /pending.*pending/;
	return 'pending and prohibited' if $statuses =~ /pending(\w+)/ && index($statuses, "$1Prohibited") >= 0;
	return 'inactive is wrong' if $statuses =~ /inactive/ xor !$info->count('domain:hostObj');
	return 'redemption is wrong' if $grace =~ /redemption|pending/ && ($grace =~ / / || $statuses !~ /pendingDelete/);

	return;
}

# WHOIS, and so RDAP, says what an info says.
sub publicly_wrong {
	my ($name, $info) = @_;
	my $public = whois_fields($t->whois("domain $name"));
	my %statuses = map { $_ => 1 } $info->code == 1000 ? map {split} $info->statuses, $info->grace : ();
	my @said = map { sort split ' ', $public->{$_} // '' } 'Domain Status', 'Registrar', 'Registry Expiry Date', 'Name Server';
	my @true = (sort(keys %statuses), map { sort $info->texts("domain:$_") } qw(clID exDate hostObj));

	return "@said" eq "@true" ? () : "WHOIS says @said, not @true";
}

sub essence { my ($info) = @_; return join '|', $info->code, $info->texts('epp:resData//text() | //@s') }

for my $step (1 .. $steps) {
	my $action = any(@deck);
	my $name = domain_for($action);
	my $before = info($sessions{ClientX}, $name);
	my $id = rand() < 0.9 && $before->text('domain:clID') || any(@ids);
	my $outcome = $actions{$action}[1]->($sessions{$id}, $name, $before);
	my $code = ref $outcome ? $outcome->code : $outcome;
	my $after = info($sessions{ClientX}, $name);
	my @faults = $after->code == 1000 ? forbidden($after) : ();

	push @faults, publicly_wrong($name, $after) if $code < 2000;
	push @faults, "code $code" if $code >= 2400 || $after->code >= 2400;
	push @faults, 'a refusal changed it' if $code >= 2000 && essence($after) ne essence($before);
	push @wrong, map {"step $step, $action $name: $_"} @faults;

	$passed{$action}++ if $code < 2000;
	$state{$name} = $after->code == 1000 ? $after->statuses . ' ' . $after->grace : 'absent';
	$seen{$_}++ for split ' ', $state{$name};
}

note(join ', ', map {"$_ $passed{$_}"} sort keys %passed);
note(join ', ', map {"$_ $seen{$_}"} sort keys %seen);
is(join("\n", @wrong), '', "$steps steps, and nothing forbidden");
is(join(' ', grep { !$passed{$_} } sort { $a cmp $b } keys %actions, map {"order $_"} keys %orders), '',
	'each action succeeded at some time');
is(join(' ', grep { !$seen{$_} } qw(addPeriod renewPeriod autoRenewPeriod transferPeriod redemptionPeriod pendingRestore
	pendingCreate pendingUpdate pendingRenew pendingTransfer pendingDelete ok inactive)), '', 'each state was reached');

# Only the balance at the end of a commit counts.
sub crossings {
	my ($id, $lines) = @_;
	my $threshold = $t->ctl_json(qw(registrar show), $id)->{settings}{'low-balance'};
	my @ends = grep { $lines->[$_]{svtrid} ne $lines->[ $_ + 1 ]{svtrid} } 0 .. $#$lines - 1;

	return scalar(() = join('', map { $lines->[$_]{balance} < $threshold ? '-' : '+' } @ends) =~ /\+-/g);
}

my %net;

for my $id (@ids) {
	my $lines = $t->ctl_json(qw(registrar statement), $id);

	is($lines->[-1]{balance}, balance($t, $id), "the statement of $id closes with the balance");
	is(scalar(grep { $_->{text} =~ /fallen below/ } @{ $t->ctl_json(qw(message list), $id) }), crossings($id, $lines),
		'it was told each time that its balance became low');
	push @{ $net{"$id $_->{object}"} }, $_->{amount} for grep { $_->{object} } @$lines;
}

is(join(', ', grep { sum0(@{ $net{$_} }) > 0.001 } sort keys %net), '', 'nobody got back more than they paid for a domain');

my ($miscounts, $counted) = miscounts($t, @ids);

note(join ', ', map {"$_ $counted->{$_}"} sort keys %$counted);
is(join("\n", @$miscounts), '', "each month's transactions report agrees with the journal and the ledgers");
cmp_ok(scalar(grep {$_} values %$counted), '>=', 10, 'in most of its columns');

sub books {
	return [ $t->ctl(qw(report summary --months 120 --json)) =~ s/"as_of": "[^"]+"//r,
		map { $t->ctl_json(qw(registrar statement), $_)->[-1]{balance} } @ids ];
}

my $books = books();

ok($t->ctl_json(qw(ledger archive), $t->path("ledger-$_"), '--until', $_)->{entries}, "an archive until $_") for qw(400d 0d);
is_deeply(books(), $books, 'changes no balance and no revenue');

$t->finish;
