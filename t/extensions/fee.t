#!/usr/bin/perl

# RFC 8748: asking for fees, accepting them, and what each transform reports.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my @prices = qw(price-create=7.50 price-renew=6 price-transfer=5 price-restore=40);
my $t = Harness->new(zones => [ [ example => @prices ], 'free', [ held => @prices, 'review=renew' ] ])->run;

$t->ctl(qw(registrar deposit), $_, 1000) for qw(ClientX ClientY);
$t->ctl(qw(registrar set ClientX credit-limit=50));
$t->ctl(qw(premium load example),
	write_file($t->path('premium'), "name,create,renew,transfer\ngold,100,80,70\nsilver,20\n"));

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub asking {
	my (@commands) = @_;

	return { extension => element('fee:check', map { /</ ? $_ : element('fee:command', { name => $_ }) } @commands) };
}

sub for_period {
	my ($name, $count, $unit) = @_;

	return element('fee:command', { name => $name }, element('fee:period', { unit => $unit }, $count));
}

sub paying {
	my ($verb, @fees) = @_;

	return { extension => element("fee:$verb", map { /</ ? $_ : element('fee:fee', $_) } @fees) };
}

sub receipt { my ($r) = @_; return join ' ', $r->code, map { $r->texts("fee:$_") } qw(fee credit balance) }
sub create  { my ($name, @more) = @_; return $x->domain(create => $name, auth_info('domain'), @more) }

sub renew {
	my ($name, @more) = @_;
	my $expiry = substr $x->domain(info => $name)->text('domain:exDate'), 0, 10;

	return $x->domain(renew => $name, element('domain:curExpDate', $expiry), @more);
}

subtest check => sub {
	my $r = $x->domain(check => [qw(A.example gold.example a.free)], asking(qw(create renew transfer restore delete)));

	is($r->text('fee:currency'), 'USD', 'currency');
	is_deeply([ $r->texts('fee:objID') ], [qw(a.example gold.example a.free)], 'each name');
	is_deeply([ $r->texts('fee:class') ], [qw(standard premium standard)], 'classes');
	is_deeply([ $r->texts('fee:fee') ], [qw(7.50 6.00 5.00 40.00 100.00 80.00 70.00 40.00)], 'none where it is free');
	is(join('', $r->texts('fee:cd[2]/fee:command/@standard')), '00011', 'which fees are standard');
	is($r->count('fee:command[@name="restore"]/fee:period'), 0, 'a restore has no period');
	is($r->count('fee:command/fee:period[@unit="y"][.=1]'), 12, 'the others have the default');
	is($r->text('fee:fee/@grace-period'), 'P5D', 'grace period');
	is(join('', $r->texts('domain:name/@avail')), '111', 'a premium name is available with its fee');
	is($x->domain(check => 'gold.example')->text('domain:name/@avail'), 0, 'but not without');

	$r = $x->domain(check => 'a.example', asking(for_period(create => 24, 'm'), for_period(renew => 11, 'y')));
	is_deeply([ map { $r->texts($_) } qw(fee:cd/@avail fee:period fee:period/@unit fee:fee) ],
		[qw(0 24 11 m y 15.00)], 'one bad period leaves the other answered');
	like($r->text('fee:command/fee:reason'), qr/more than 10 years/, 'with a reason');

	$r = $x->domain(check => [qw(a.nowhere -bad.example)], asking('create'));
	is($r->count('fee:cd[@avail=0]/fee:reason'), 2, 'names that have no price');

	for my $case ([ 2004, phase => 'sunrise' ], [ 2003, subphase => 'x' ], [ 2003, name => 'custom' ],
		[ 1000, name => 'custom', customName => 'trade' ])
	{
		my ($code, @attributes) = @$case;

		is($x->domain(check => 'a.example', asking(element('fee:command', { name => 'create', @attributes })))->code,
			$code, "@attributes");
	}

	is($x->domain(check => 'a.example', asking(element('fee:currency', 'EUR'), 'create'))->code, 2004, 'euros');
	is($x->domain(check => 'a.example', asking(('create') x 17))->code, 2306, 'too many commands');
	is($x->host(check => 'ns.example.net', asking('create'))->code, 2103, 'hosts have no fees');
	is($x->domain(check => 'a.example', paying(create => 1))->code, 2103, 'the wrong element');
};

subtest 'accepting a fee' => sub {
	is(create('a.example', paying(create => '7.499'))->reason, 'The fee is 7.50 USD', 'too little');
	is(create('a.example', paying(create => 8, element('fee:credit', -1)))->code, 2004, 'less a credit');
	is(create('a.example', paying(create => element('fee:currency', 'EUR'), 9))->code, 2004, 'euros');
	is(receipt(create('a.example', paying(create => '+7.', '.5'))), '1000 7.50 992.50', 'fees add up');
	is(receipt(create('b.example', paying(create => '9' x 22))), '1000 7.50 985.00', 'more is not taken');
	is(receipt(create('c.example')), '1000 7.50 977.50', 'a standard name needs none');
	is(receipt(create('a.free')), '1000 977.50', 'the balance, where nothing is charged');
};

subtest 'a life' => sub {
	is(receipt(renew('a.example', paying(renew => 6))), '1000 6.00 971.50', 'renew');

	my $r = $x->domain(update => 'a.example', element('domain:add', statuses(domain => 'clientHold')));

	is($r->text('fee:updData/fee:creditLimit'), '50.00', 'update');
	is(receipt($x->domain(delete => 'a.example')), '1000 -13.50 985.00', 'delete in grace');

	$t->ctl(qw(clock advance 6d));
	is(receipt($x->domain(delete => 'b.example')), '1001 985.00', 'delete later');

	my $restore = element('rgp:update', element('rgp:restore', { op => 'request' }));
	my @restoring = map { { extension => $restore . paying(update => $_)->{extension} } } 39, 40;

	is($x->domain(update => 'b.example', $restoring[0])->code, 2004, 'restore for too little');
	is(receipt($x->domain(update => 'b.example', $restoring[1])), '1000 40.00 945.00', 'restore');
};

subtest 'premium names' => sub {
	my $transfer = sub { $y->domain(transfer => 'gold.example', auth_info('domain'), { op => 'request', %{ $_[0] } }) };

	is(create('gold.example')->code, 2003, 'create needs the fee');
	is(create('gold.example', paying(create => 7.5))->code, 2004, 'the premium one');
	is(receipt(create('gold.example', paying(create => 100))), '1000 100.00 845.00', 'create');
	is(renew('gold.example')->code, 2003, 'renew needs it');
	is(receipt(renew('gold.example', paying(renew => 80))), '1000 80.00 765.00', 'renew');
	is($transfer->({})->code, 2003, 'transfer needs it');
	is(receipt($transfer->(paying(transfer => 70))), '1001 70.00 930.00', 'transfer');
	is($y->domain(transfer => 'gold.example', { op => 'query' })->text('fee:fee'), '70.00', 'the payer sees it');
	is($x->domain(transfer => 'gold.example', { op => 'query' })->count('fee:trnData'), 0, 'the sponsor does not');
	is(receipt($y->domain(transfer => 'gold.example', { op => 'cancel' })), '1000 -70.00 1000.00', 'cancel');

	$y->domain(create => 'silver.example', auth_info('domain'), paying(create => 20))->expect(1000);
	$t->ctl(qw(clock advance 367d));
	is($t->ctl_json(qw(registrar show ClientY))->{balance}, '960.00', 'an automatic renewal costs the premium');
};

subtest review => sub {
	my $before = create('a.held')->text('fee:balance');

	is(renew('a.held', paying(renew => 6))->expect(1001)->text('fee:balance') + 6, $before + 0, 'paid when held');
	$t->ctl(qw(zone set held price-renew=60));
	$t->ctl(qw(review approve domain a.held));
	is($t->ctl_json(qw(registrar show ClientX))->{balance} + 6, $before + 0, 'the price of that day stands');
};

subtest 'at once' => sub {
	my @sessions = map { $t->session('ClientY') } 1 .. 8;

	$sessions[$_]->send_frame(command(element(create =>
		element('domain:create', name_of(domain => "n$_.example"), auth_info('domain'))))) for 0 .. 7;
	is_deeply([ sort { $b <=> $a } map { $_->receive->text('fee:balance') + 0 } @sessions ],
		[ map { 960 - 7.5 * $_ } 1 .. 8 ], 'each create has the balance of its own commit');
};

my $plain = $t->session('ClientX', extensions => []);

is($plain->domain(create => 'd.example', auth_info('domain'))->expect(1000)->count('epp:extension'), 0,
	'a session without the extension');

$t->ctl(qw(set fee=off));
unlike(join(' ', $t->client('ClientX')->greeting->texts('epp:extURI')), qr/fee/, 'off: not offered');
is(create('e.example', paying(create => 8))->code, 2103, 'off: refused');
is(receipt(renew('gold.example')), '1000', 'off: a premium name can still be renewed');

$t->finish;
