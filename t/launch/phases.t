#!/usr/bin/perl

# A zone on its way through its phases: checks, claims notices, fees, and what is reported.

use strict;
use warnings;

use Test::More;

use Harness;
use Launch qw(:all);
use Lifecycle qw(advance bookings create priced);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $start = time;
my %days = (sunrise => 10, closed => 20, landrush => 30, claims => 40, open => 50);
my $phases = join ',', map { "$_\@" . time_text($start + $days{$_} * DAY) } qw(sunrise closed landrush claims open);
my $t = Harness->new(zones => [ 'plain', [qw(held phases=claims review=create)],
	priced(example => "phases=$phases", 'price-sunrise=100', 'price-landrush=50') ])->run;
my $tmch = Launch->new->load_into($t, qw(brand mixed listed recent));

$t->ctl(qw(registrar deposit ClientX 1000));

my $x = $t->session('ClientX');

unlike(join(' ', $x->greeting->texts('epp:extURI')), qr/launch/, 'off by default');
is(create($x, 'early.example')->code, 1000, 'and then phases do nothing');
like($t->ctl('doctor'), qr/phases of example have no effect/, 'of which doctor warns');

like($t->try_ctl(qw(zone set plain), "phases=$_")->{stderr}, qr/^eppctl: phases: /, "refuses phases=$_")
	for 'dawn', 'sunrise,open', 'sunrise@soon', 'sunrise@2031-01-01,open@2030-01-01';

# A second value in a protocol buffer replaces the first.
sub set_format { my ($format) = @_; return $t->redis->command(APPEND => '{TEST}config', "\x08" . chr $format) }

set_format(1);
like($t->try_ctl(@$_)->{stderr}, qr/eppctl migrate/, "format 1 refuses $_->[0] $_->[1]")
	for [qw(set launch=on)], [ qw(tmch load ca), $tmch->path('ca') ], [ qw(tmch load dnl), $tmch->path('dnl') ];
set_format(2);

$t->ctl(qw(set launch=on));
$x = $t->session('ClientX');

sub check {
	my ($names, $type, $phase) = @_;

	return $x->domain(check => $names, { extension => launch(check => $phase, $type ? { type => $type } : ()) });
}

sub quote {
	my ($name, %attributes) = @_;
	my $response = $x->domain(check => $name,
		{ extension => element('fee:check', element('fee:command', { name => 'create', %attributes })) });

	return $response->code == 1000 ? join ' ', $response->texts('fee:command/@phase | //fee:fee') : $response->code;
}

sub lordn { my (@words) = @_; return $t->ctl(qw(tmch lordn), @words) }

subtest 'a zone without phases' => sub {
	is(create($x, 'brand.plain')->code, 1000, 'needs no notice');
	is(launch_create($x, 'a.plain', 'open')->code, 1000, 'is open');
	is(launch_create($x, 'b.plain', 'sunrise')->code, 2306, 'and nothing else');
	is(quote('a.plain', phase => 'open'), 2004, 'and has no fees by phase');
};

subtest 'before the first phase' => sub {
	is($x->domain(check => 'a.example')->text('domain:reason'), 'The zone is closed', 'check');
	is(create($x, 'a.example')->code, 2306, 'create');
	is(launch_create($x, 'a.example', 'sunrise')->code, 2306, 'sunrise is yet to come');
	is(quote('a.example'), 'open 10.00', 'the fee is that of general availability');
	is(quote('a.example', phase => 'sunrise'), 'sunrise 110.00', 'or of the phase that is named');
	is(quote('a.example', %$_), 2004, 'an unknown phase') for { phase => 'closed' }, { phase => 'custom' },
		{ phase => 'sunrise', subphase => 'late' };
	is(quote('a.example', subphase => 'late'), 2003, 'a subphase alone');

	my $order = sub {
		my $create = element(create => element('domain:create', name_of(domain => 'ordered.example'), auth_info('domain')));

		return $t->try_ctl(qw(apply --for ClientX), write_file($t->path('frame'), command($create, @_)))->{stderr};
	};

	like($order->(extension => launch(create => 'sunrise')), qr/leave out the launch/, 'an order takes no phase');
	is($order->(), '', 'and needs none');

	$t->ctl(qw(reserved load example), write_file($t->path('list'), "nic.example\n"));

	my $token = element('allocationToken:allocationToken', $t->ctl_json(qw(token issue nic.example))->{token});

	is($x->domain(create => 'nic.example', auth_info('domain'), { extension => $token })->code, 1000, 'a token');
	is($x->domain(create => 'a.example', auth_info('domain'), { extension => $token })->code, 2201, 'for its name');
};

advance($t, '11d');

subtest sunrise => sub {
	my $mark = encoded($tmch->mark([qw(brand gone mixed)]));
	my $offer = sub {
		$x->domain(create => 'gone.example', period(2), auth_info('domain'),
			{ extension => launch(create => sunrise => $mark) . element('fee:create', element('fee:fee', @_)) });
	};

	is(quote('a.example'), 'sunrise 110.00', 'the active phase is quoted');
	is($offer->('119.99')->code, 2004, 'too low a fee');
	is($offer->('120.00')->text('fee:fee'), '120.00', "the phase's price is added once");
	is($x->domain(delete => 'gone.example')->text('fee:credit'), '-120.00', 'and given back with the rest');
	is(launch_create($x, 'brand.example', sunrise => { type => 'application' }, $mark)->code, 2306, 'the wrong type');
	is(launch_create($x, 'brand.example', sunrise => { type => 'registration' }, $mark)->code, 1000, 'the right one');
	is(bookings($t, ClientX => 'brand.example'), 'create -10.00, sunrise-fee -100.00', 'the statement');

	is(check('listed.example', claims => 'claims')->code, 2306, 'a claims check for another phase');
	is(check('listed.example', claims => 'sunrise')->text('launch:name/@exists'), 0, 'no notice is needed');
	is(check('listed.example', 'trademark')->text('launch:claimKey'), claim_key('listed'), 'a trademark check');
	is(check('brand.example', avail => 'open')->text('domain:reason'), 'In use', 'an availability check');
	is(check('brand.example', avail => [ custom => 'other' ])->code, 2306, 'for an unknown phase');

	$t->ctl(qw(zone set example), 'claims-phases=sunrise,landrush,claims');
	is(launch_create($x, 'mixed.example', sunrise => $mark)->code, 2003, 'a zone can want a mark and a notice');
	is(launch_create($x, 'mixed.example', [ custom => 'sunrise' ], $mark, notice('mixed', until => time + 12 * DAY))->code,
		1000, 'both');
};

advance($t, '10d');
is(create($x, 'a.example')->code, 2306, 'a quiet period');
advance($t, '10d');

subtest landrush => sub {
	is(create($x, 'a.example')->text('fee:fee'), '60.00', 'a plain create');
	is(launch_create($x, 'b.example', [ claims => 'landrush' ])->code, 1000, 'it overlaps with claims');
	is(launch_create($x, 'c.example', [ claims => 'open' ])->code, 2306, 'another sub-phase');
	is(create($x, 'listed.example')->code, 2003, 'so a listed label needs a notice');
};

advance($t, '10d');

subtest claims => sub {
	my $now = time + 41 * DAY;
	my $found = check([qw(Listed.example free.example listed.elsewhere www.listed.example)], undef, 'claims');
	my $try = sub { launch_create($x, 'listed.example', claims => notice(listed => until => $now + DAY, @_)) };

	is(join(' ', $found->texts('launch:name/@exists')), '1 0 0 0', 'a claims check');
	is(join(' ', $found->texts('launch:chkData/launch:phase | //launch:claimKey')), 'claims ' . claim_key('listed'), 'its key');
	is($found->count('epp:resData'), 0, 'and no availability');

	like($try->(id => '0' x 27)->expect(2306)->reason, qr/checksum/, 'a bad checksum');
	like($try->(id => 'abc')->expect(2306)->reason, qr/19 decimal/, 'a bad id');
	like($try->(until => $now - 9)->expect(2306)->reason, qr/expired/, 'an expired notice');
	like($try->(accepted => $_)->expect(2306)->reason, qr/accepted between/, 'accepted too early or too late')
		for $now - 366 * DAY, $now + 3600;
	is($try->(validator => 'other')->code, 2306, 'another validator');
	$t->ctl(qw(zone set example claims-acceptance=48h));
	is($try->()->code, 2306, 'the zone sets how old an acceptance may be');
	is($try->(accepted => $now - DAY, validator => 'tmch')->code, 1000, 'a good notice');
	is(create($x, 'recent.example')->code, 2003, 'a label that has been listed for a day');

	$t->ctl(qw(tmch load dnl), write_file($t->path('dnl'), sprintf "1,%s\r\nDNL,lookup-key,insertion-datetime\r\n"
		. "recent,key,%1\$s\r\nlisted,key,2020-01-01T00:00:00.0Z\r\n", time_text($now - 3600)));
	is(create($x, 'recent.example')->code, 1000, 'and one that has not');

	launch_create($x, 'listed.held', claims => notice(listed => until => $now + DAY))->expect(1001);
	create($x, 'recent.held')->expect(1001);
};

advance($t, '10d');
is(create($x, 'brand2.example')->text('fee:fee'), '10.00', 'open');
is(check('listed.example', claims => 'open')->text('launch:name/@exists'), 0, 'without claims');

subtest 'LORDN files' => sub {
	my $time = qr/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.0Z/;

	like($t->try_ctl(qw(tmch lordn example sunrise))->{stderr}, qr/ClientX has no IANA id/, 'need the IANA id');
	$t->ctl(qw(registrar set ClientX iana-id=9994));

	my ($first, $header, @lines) = split /\n/, lordn(qw(example sunrise));

	like($first, qr/^1,$time,3$/, 'the first line');
	is($header, 'roid,domain-name,SMD-id,registrar-id,registration-datetime,application-datetime', 'the header');
	is(join(' ', sort map { /^\w+-TEST,(\w+)\.example,1-1,9994,$time$/ } @lines), 'brand gone mixed', 'deleted or not');

	my $claims = lordn(qw(example claims));

	like($claims, qr/^\S+,listed\.example,\w{27},9994,$time,$time$/m, 'a notice');
	like($claims, qr/^\S+,recent\.example,(recent-dnl-insertion),9994,$time,\1$/m, 'a recent insertion');
	like($claims, qr/\A1,$time,3$/m, 'and the mixed create');

	my $confirm = sub { $t->try_ctl(qw(tmch confirm example), $_[0], write_file($t->path('log'), $_[1])) };
	my $log = "1,2030-01-01T00:00:00.0Z,2030-01-01T00:00:00.0Z,id,%s,no-warnings,1\nroid,result-code\n%s,2000\n";

	like($confirm->(sunrise => sprintf $log, rejected => $lines[0] =~ /([^,]+)/)->{stderr}, qr/not say/, 'a rejection');
	like($confirm->(sunrise => $claims)->{stderr}, qr/neither/, 'the other list');
	$confirm->(sunrise => sprintf $log, accepted => $lines[0] =~ /([^,]+)/);
	like(lordn(qw(example sunrise)), qr/\A1,$time,2\n.*\n\Q$lines[1]\E\n/, 'a log confirms what it names');
	$confirm->(claims => $claims);
	like(lordn(qw(example claims)), qr/\A1,$time,0\n.*\n\z/, 'and so does the file itself');

	like(lordn(qw(held claims)), qr/\A1,$time,0$/m, 'a held create is not reported');
	$t->ctl(qw(review approve domain listed.held));
	$t->ctl(qw(review reject domain recent.held));
	like(lordn(qw(held claims)), qr/\A1,$time,1\n.*\n\S+,listed\.held,/, 'until it is approved');
};

$t->finish;
