#!/usr/bin/perl

# Random applications, withdrawals and decisions against a model. EPP_SEED gives another run.

use strict;
use warnings;

use Test::More;

use Harness;
use Launch qw(:all);
use Lifecycle qw(balance info);
use Test::Nginx::EPP::Frame qw(:all);

my $seed = $ENV{EPP_SEED} // 8334;

srand $seed;

my $t = Harness->new(settings => [qw(launch=on host-model=attributes)],
	zones => [ [qw(example phases=landrush applications=landrush price-create=10 price-landrush=5)] ])->run;
my @registrars = qw(ClientX ClientY);
my %sessions = map { $_ => $t->session($_) } @registrars;
my %balances = map { $_ => 100 } @registrars;
my (@applications, %holders, @differences);

$t->ctl(qw(registrar deposit), $_, 100) for @registrars;

sub pick { my (@items) = @_; return $items[ rand @items ] }

sub expect {
	my ($what, $got, $wanted) = @_;

	push @differences, "$what: $got, not $wanted" if $got ne $wanted;

	return $got eq $wanted;
}

sub end {
	my ($application, $status) = @_;

	$application->{outcome} = $status;
	$balances{ $application->{registrar} } += 15 if $status eq 'rejected';

	return;
}

sub apply {
	my ($registrar, $name) = (pick(@registrars), pick(qw(a b c d)) . '.example');
	my $response = $sessions{$registrar}->domain(create => $name,
		element('domain:ns', element('domain:hostAttr', element('domain:hostName', 'ns.example.net'))),
		auth_info('domain'), { extension => launch(create => 'landrush') });

	expect("create $name", $response->code, $holders{$name} ? 2302 : $balances{$registrar} < 15 ? 2104 : 1001);
	return if $response->code != 1001;

	$balances{$registrar} -= 15;
	push @applications, { id => $response->text('launch:applicationID'), name => $name, registrar => $registrar };

	return;
}

sub withdraw {
	my ($one) = @_;
	my $registrar = pick(@registrars);
	my $code = $sessions{$registrar}->domain(delete => $one->{name}, application(delete => landrush => $one->{id}))->code;

	expect("delete $one->{id}", $code, $one->{gone} || $registrar ne $one->{registrar} ? 2303 : $one->{outcome} ? 2304 : 1000);
	return if $code != 1000;

	$one->{gone} = 1;

	return end($one, 'rejected');
}

sub decide {
	my ($one) = @_;
	my $verb = pick(qw(allocate reject));

	expect("$verb $one->{id}", $t->try_ctl(application => $verb, $one->{id})->{status} ? 'refused' : 'done',
		$one->{outcome} ? 'refused' : 'done');
	return if $one->{outcome};
	return end($one, 'rejected') if $verb eq 'reject';

	end($one, 'allocated');
	end($_, 'rejected') for grep { $_->{name} eq $one->{name} && !$_->{outcome} } @applications;
	$holders{ $one->{name} } = $one->{registrar};

	return expect('name server', info($sessions{ $one->{registrar} }, $one->{name})->text('domain:hostName'), 'ns.example.net');
}

sub give_up {
	my ($one) = @_;
	my $holder = delete $holders{ $one->{name} } or return;

	$balances{$holder} += 15;

	return expect("delete $one->{name}", $sessions{$holder}->domain(delete => $one->{name})->code, 1000);
}

apply();
pick(\&apply, \&apply, \&apply, \&withdraw, \&decide, \&give_up)->($applications[ -1 - rand(@applications < 8 ? @applications : 8) ])
	for 1 .. 200;

is_deeply(\@differences, [], "each result is the model's, with seed $seed");
cmp_ok(scalar(grep { ($_->{outcome} // '') eq 'allocated' } @applications), '>', 2, 'some were allocated');

for my $registrar (@registrars) {
	is(balance($t, $registrar), "$balances{$registrar}.00", "the balance of $registrar");
	is_deeply(
		[ sort map { join ' ', $_->texts('launch:applicationID | //launch:status/@s') } $sessions{$registrar}->messages ],
		[ sort map {"$_->{id} $_->{outcome}"} grep { $_->{outcome} && $_->{registrar} eq $registrar } @applications ],
		'and each outcome, once');
}

$t->finish;
