#!/usr/bin/perl

# Random changes. Later, "show --at" must give what "show" gave then. EPP_SEED and EPP_STEPS vary it.

use strict;
use warnings;

use JSON::PP;
use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);

my ($seed, $steps) = ($ENV{EPP_SEED} // 14, $ENV{EPP_STEPS} // 30);
my $t = Harness->new(zones => [ 'example', [ 'held', 'review=create,update,delete', qw(at-expiry=redemption transfer-contacts=copy) ] ])->run;
my %sessions = map { $_ => $t->session($_) } qw(ClientX ClientY);
my %names = (domain => [qw(a.example b.example a.held)], contact => [qw(ann bob)],
	host => [qw(ns1.example.net ns2.example.net ns1.a.example ns2.a.example)]);
my $json = JSON::PP->new->canonical;
my (@seen, @wrong, %passed);

srand $seed;
note("seed $seed");

sub any     { my (@items) = @_; return $items[ rand @items ] }
sub one     { my ($kind) = @_; return any(@{ $names{$kind} }) }
sub address { return addresses('192.0.2.' . any(1 .. 3)) }

# Each takes the sponsor's session and a name.
my %actions = (
	'domain create'   => sub { create($_[0], $_[1]) },
	'domain delete'   => sub { $_[0]->domain(delete => $_[1]) },
	'domain renew'    => sub { renew($_[0], $_[1]) },
	'domain link'     => sub { add($_[0], $_[1], name_servers(one('host'))) },
	'domain unlink'   => sub { remove($_[0], $_[1], name_servers(one('host'))) },
	'domain holder'   => sub { $_[0]->domain(update => $_[1],
		element('domain:chg', element('domain:registrant', any('', one('contact'))), auth_info('domain'))) },
	'domain transfer' => sub { transfer($sessions{ any(sort keys %sessions) }, $_[1], any(qw(request request approve))) },
	'host create'     => sub { $_[0]->host(create => $_[1], $_[1] =~ /net$/ ? () : address()) },
	'host delete'     => sub { $_[0]->host(delete => $_[1]) },
	'host rename'     => sub { rename_host($_[0], $_[1], one('host')) },
	'host address'    => sub { $_[0]->host(update => $_[1], element(any(qw(host:add host:rem)), address())) },
	'contact create'  => sub { $_[0]->contact(create => $_[1], contact_data()) },
	'contact delete'  => sub { $_[0]->contact(delete => $_[1]) },
	'contact update'  => sub { $_[0]->contact(update => $_[1], element('contact:chg',
		element('contact:fax', any('', '+1.5550100')), element('contact:email', any(1 .. 9) . '@example.net'))) },
);

# Links are counted only for today.
sub shown {
	my (@words) = @_;
	my $done = $t->try_ctl(@words, '--json');

	return $done->{stderr} =~ /There (?:is|was) no/ ? 'none' : $done->{stderr} if $done->{status};

	my $object = $json->decode($done->{stdout});

	delete @$object{qw(as_of used_by)};
	$object->{status} = [ grep { $_ ne 'linked' } @{ $object->{status} } ];

	return $json->encode($object);
}

for my $step (1 .. $steps) {
	for (1 .. 15) {
		my $action = any(sort keys %actions);
		my ($kind) = split ' ', $action;
		my $name = one($kind);
		my $sponsor = $sessions{ClientX}->object($kind, info => $name)->text("$kind:clID") // any(sort keys %sessions);

		$passed{$action}++ if $actions{$action}->($sessions{$sponsor}, $name)->code < 2000;
	}

	$t->try_ctl('review', any(qw(approve approve reject)), qw(domain a.held));
	$t->try_ctl(@{ any([qw(domain lock)], [qw(domain unlock)], [qw(domain unlock)], [qw(domain restore)]) }, one('domain')) if rand() < 0.2;
	$t->try_ctl(qw(domain transfer), one('domain'), any(sort keys %sessions)) if rand() < 0.2;

	# Half a day off the changes, so that the seconds which the test takes do not matter.
	advance($t, any(qw(12h 12h 36h 156h 876h 19212h)));
	push @seen, map { [ $_->[0], show => $_->[1], '--at', now($t), shown($_->[0], show => $_->[1]) ] }
		map { [ $_, one($_) ] } qw(domain domain host contact);
	advance($t, '12h');
	$t->ctl(qw(log archive), $t->path("archive$step"), qw(--until 3d)) if $step % 12 == 0;
}

for (@seen) {
	my $then = pop @$_;
	my $recalled = shown(@$_);

	push @wrong, "@$_\n  was $then\n  not $recalled" if $recalled ne $then;
	$passed{found}++ if $then ne 'none';
}

note(join ', ', map {"$_ $passed{$_}"} sort keys %passed);
is(join("\n", @wrong), '', 'each object is recalled as it was');
cmp_ok($passed{found}, '>', @seen / 3, 'and many existed');
is(join(', ', grep { !$passed{$_} } sort keys %actions), '', 'each action succeeded at some time');

$t->finish;
