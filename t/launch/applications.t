#!/usr/bin/perl

# Applications: their commands, their links, the operator's decisions, and their way through a dump.

use strict;
use warnings;

use Test::More;

use Backup qw(contents vacant_twin);
use Harness;
use Launch qw(:all);
use Lifecycle qw(advance balance bookings create info now plus_years priced published rename_host);
use SecDNS qw(ds_data secdns_create);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new(settings => ['launch=on'], zones => [ priced(example => 'price-sunrise=100',
	'phases=sunrise,open@' . time_text(time + 30 * DAY), 'applications=sunrise') ])->run_public;
my $tmch = Launch->new->load_into($t, 'listed');
my $mark = encoded($tmch->mark([qw(brand spare late kept nic many)]));

$t->ctl(qw(registrar deposit), $_, 5000) for qw(ClientX ClientY);
$t->ctl(qw(registrar set ClientX iana-id=9994));

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub apply {
	my ($session, $label, @parts) = @_;
	my $more = ref $parts[-1] ? pop(@parts)->{extension} : '';

	return $session->domain(create => "$label.example", @parts, auth_info(domain => 'a secret'),
		{ extension => launch(create => sunrise => $mark) . $more });
}

sub id_of { my (@arguments) = @_; return apply(@arguments)->expect(1001)->text('launch:applicationID') }

sub on {
	my ($session, $verb, $label, $id, @parts) = @_;

	return $session->domain($verb => "$label.example", @parts, application($verb, sunrise => $id));
}

sub told {
	my ($session) = @_;

	return join ', ', map { join ' ', $_->texts('domain:name/@paResult | //launch:status/@s') } $session->messages;
}

sub refusal { my (@words) = @_; return $t->try_ctl(@words)->{stderr} }

$x->contact(create => 'owner', contact_data())->expect(1000);
$x->host(create => 'own.example.net')->expect(1000);
$y->host(create => "$_.example.net")->expect(1000) for qw(stays goes);

my $made = apply($x, 'brand', period(2), name_servers(map {"$_.example.net"} qw(own stays goes)),
	element('domain:registrant', 'owner'), secdns_create(ds_data()));
my $id = $made->expect(1001)->text('launch:applicationID');
my $rival = id_of($y, 'brand');

subtest 'an application' => sub {
	my $info = $x->domain(info => 'brand.example', application(info => sunrise => $id, { includeMark => 1 }));

	is($made->text('fee:fee'), '120.00', 'is paid for at once');
	is($made->count('domain:exDate'), 0, 'has no expiry');
	is($info->statuses, 'pendingCreate', 'is pending');
	is(join(' ', $info->texts('launch:applicationID | //launch:status/@s | //domain:pw | //domain:registrant')),
		"owner a secret $id validated", 'shows what was sent');
	is($info->count('domain:hostObj | //secDNS:dsData | //mark:mark | //rgp:infData'), 5, 'with the rest');
	is(info($x, 'brand.example')->code, 2303, 'is no domain');
	is($y->domain(check => 'brand.example')->text('domain:name/@avail'), 1, 'leaves the name available');
	is(published($t, example => 'brand.example'), '', 'is not published');
	is($t->rdap($_)->{status}, 404, "nor found as $_") for 'domain/brand.example', 'entity/' . $info->text('domain:roid');
	like($t->whois('brand.example'), qr/No match/, 'nor by WHOIS');
	is(create($x, 'brand.example')->code, 2003, 'needs the extension');
	is($x->domain(info => 'brand.example', application(info => open => $id))->code, 2306, 'has its phase');
	is(on($x, info => spare => $id)->code, 2303, 'and its name');
	is(apply($x, 'spare', element('domain:registrant', 'nobody'))->code, 2303, "keeps to a create's rules");
	like(refusal(qw(set), $_), qr/undecided/, "stands in the way of $_") for qw(launch=off host-model=attributes);
};

subtest 'another registrar' => sub {
	for my $verb (qw(info update delete)) {
		my @parts = $verb eq 'info' ? auth_info(domain => 'a secret') : ();

		is(on($y, $verb, brand => $id, @parts)->expect(2303)->reason, on($y, $verb, brand => 'A0', @parts)->reason,
			"gets for $verb what it would if there were none");
	}

	id_of($y, 'many') for 1 .. 16;
	is(apply($y, 'many')->code, 2306, 'has room for so many');
	is(apply($x, 'many')->code, 1001, 'which is its own');
};

subtest links => sub {
	is($x->contact(delete => 'owner')->code, 2305, 'a contact is linked');
	is($x->host(delete => 'own.example.net')->code, 2305, "and the applicant's host");
	is($y->host(info => 'goes.example.net')->statuses, 'ok', "but not another's");
	is(rename_host($y, 'goes.example.net', 'else.example.net')->code, 1000, 'which can be renamed');
	rename_host($x, 'own.example.net', 'new.example.net')->expect(1000);
	is(join(' ', on($x, info => brand => $id)->texts('domain:hostObj')), 'new.example.net stays.example.net',
		"and only the applicant's renaming is followed");
};

subtest 'update and delete' => sub {
	my $spare = id_of($x, 'spare', name_servers('stays.example.net'));
	my $swap = element('domain:add', name_servers('new.example.net')) . element('domain:rem', name_servers('stays.example.net'));

	is(on($x, update => spare => $spare, $swap)->code, 1000, 'update');
	is(join(' ', on($x, info => spare => $spare)->texts('domain:hostObj')), 'new.example.net', 'is kept');
	is(on($x, update => spare => $spare)->code, 2003, 'an empty one');
	is(on($x, update => spare => $spare, element('domain:add', statuses(domain => 'clientHold')))->code, 2306, 'a status');

	$x->host(create => 'bad.example.net')->expect(1000);
	on($x, update => spare => $spare, element('domain:add', name_servers('bad.example.net')))->expect(1000);
	$t->ctl(qw(host delete bad.example.net --unlink));
	is(on($x, info => spare => $spare)->count('domain:hostObj'), 1, "the operator's delete of a host unlinks it");
	like(join(' ', map { $_->texts('launch:status') } $x->messages), qr/deleted one of its name servers/, 'and says so');

	is(on($x, delete => spare => $spare)->text('fee:credit'), '-110.00', 'a delete refunds');
	is(on($x, delete => spare => $spare)->code, 2303, 'once');
	is(told($x), '0 rejected', 'and ends the pending action');
};

subtest 'a token' => sub {
	$t->ctl(qw(reserved load example), write_file($t->path('list'), "nic.example\n"));

	my $token = { extension => element('allocationToken:allocationToken', $t->ctl_json(qw(token issue nic.example))->{token}) };

	is(apply($x, 'nic')->code, 2306, 'is needed for a reserved name');
	$t->ctl(qw(application reject), id_of($x, 'nic', $token));
	$t->ctl(qw(application allocate), id_of($x, 'nic', $token));
	is(told($x), '0 rejected, 1 allocated', 'comes back with a rejection, and serves for the allocation');
};

my %ids = map { $_ => id_of($x, $_) } qw(late kept);

subtest 'a dump' => sub {
	my $dump = $t->ctl('dump');
	my $twin = vacant_twin($t);

	$twin->ctl(load => write_file($t->path('dump'), $dump));
	is_deeply(contents($twin->ctl('dump')), contents($dump), 'has all of it');
	is($twin->try_ctl('verify')->{status}, 0, 'soundly');

	my $there = $twin->run->session('ClientX');

	is($there->domain(check => 'listed.example', { extension => launch(check => undef, { type => 'trademark' }) })
		->text('launch:claimKey'), claim_key('listed'), 'the labels');
	like(launch_create($there, 'a.example', sunrise => encoded($tmch->mark('a', id => '666-1')))->reason,
		qr/mark has been revoked/, 'the CA and the revoked marks');
	$twin->ctl(qw(application allocate), $id);
	is(info($there, 'brand.example')->text('domain:pw'), 'a secret', 'and the applications');

	for my $edit (
		[ '"status":"validated"',   '"status":"lost"',    'status must be one of' ],
		[ '"name":"brand.example"', '"name":"brand.org"', 'not directly under' ],
		[ '"mark":"<',              '"mark":"<<',         'no <mark:mark>' ],
		[ '"id":"owner"',           '"id":"nobody"',      'the contact "nobody"' ],
	) {
		my $edited = write_file($t->path('dump'), $dump =~ s/\Q$edit->[0]/$edit->[1]/gr);

		like($twin->try_ctl(qw(load --check), $edited)->{stderr}, qr/\Q$edit->[2]/, "load --check finds $edit->[1]");
	}

	$twin->redis->command(DEL => '{TEST}applications:late.example');
	like($twin->try_ctl('verify')->{stdout}, qr/applications:late/, 'verify misses a lost list');
};

advance($t, '31d');

subtest 'in the next phase' => sub {
	$t->ctl(qw(reserved load example), write_file($t->path('list'), "kept.example\nr.example\n"));

	my @answers = map { [ $y->domain(check => $_)->text('domain:reason'), create($y, $_)->reason =~ s/^\S+//r ] }
		qw(brand.example r.example);

	is_deeply($answers[0], $answers[1], 'a name that is applied for looks reserved');
	like(refusal(qw(application allocate), $ids{kept}), qr/reserved/, "an allocation keeps to today's rules");
	$t->ctl(qw(application reject), $ids{late}, '--reason', 'No proof');
	is(($x->messages)[0]->text('launch:status'), 'No proof', 'a rejection has its reason');
	is(create($y, 'late.example')->code, 1000, 'and frees the name');
};

subtest allocation => sub {
	$t->ctl(qw(application status), $id, 'invalid');
	like(refusal(qw(application allocate), $id), qr/is invalid/, 'not of an invalid one');
	$t->ctl(qw(application status), $id, 'pendingAllocation');
	like(refusal(qw(application status), $id, $_), qr/one of|already/, "no status $_") for qw(allocated pendingAllocation);
	is(told($x), 'invalid, pendingAllocation', 'each status is told');
	is(join(' ', map { $_->{id} } @{ $t->ctl_json(qw(application list brand.example)) }), "$id $rival", 'the list');

	my $before = balance($t, 'ClientX');

	$t->ctl(qw(zone set example price-create=99));
	$t->ctl(qw(application allocate), $id);

	my ($message, @more) = $x->messages;
	my $info = info($x, 'brand.example');

	is($message->text('domain:paTRID/epp:svTRID'), $made->text('epp:trID/epp:svTRID'), 'the outcome of the create');
	like($message->text('launch:status'), qr/without the name servers/, 'says what was left out');
	is(@more . ' ' . told($y), '0 0 rejected', 'and each is told once');
	is(bookings($t, ClientY => 'brand.example'), 'create -10.00, sunrise-fee -100.00, application-refund 110.00', 'the refund');
	is(balance($t, 'ClientX'), $before, 'the winner has paid already');
	is($info->text('domain:exDate'), plus_years($info->text('domain:crDate'), 2), 'the period');
	is(substr($info->text('domain:crDate'), 0, 7), substr(now($t), 0, 7), 'runs from now');
	is($info->statuses . ' ' . $info->grace, 'ok addPeriod', 'as does the grace period');
	like(published($t, example => 'brand.example'), qr/DS .* NS new\.example\.net, .* NS stays\.example\.net$/, 'it is published');
	is($y->host(info => 'stays.example.net')->statuses, 'linked ok', 'and links all its hosts');
	like($t->ctl(qw(tmch lordn example sunrise)), qr/^\S+,brand\.example,1-1,9994,[^,]+,[^,]+$/m, 'it is to be reported');

	is(on($y, info => brand => $rival)->text('launch:status/@s'), 'rejected', 'a decided application can be read');
	is(on($x, delete => brand => $id)->code, 2304, 'but not withdrawn');
	like(refusal(application => $_, $rival), qr/has been rejected/, "and $_ refuses it") for qw(allocate reject);
	is($x->domain(delete => 'brand.example')->text('fee:credit'), '-120.00', 'the add grace period gives all back');
	is($x->contact(delete => 'owner')->code, 1000, 'and no link is left');
};

advance($t, '30d');
is(on($y, info => brand => $rival)->code, 2303, 'after a month a decided application is gone');
is(on($x, info => kept => $ids{kept})->code, 1000, 'and an undecided one is not');

$t->finish;
