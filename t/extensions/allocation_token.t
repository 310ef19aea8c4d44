#!/usr/bin/perl

# RFC 8495: a token releases one reserved name, once.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file write_file);

my $t = Harness->new(zones => [ 'example', [qw(held review=create)] ])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
my $labels = write_file($t->path('labels'), join "\n", qw(city town mine brief own gold race off));
my @secrets;

$t->ctl(qw(reserved load), $_, $labels) for qw(example held);
$t->ctl(qw(premium load example), write_file($t->path('premium'), "gold,0\n"));

sub issue { my (@words) = @_; push @secrets, $t->ctl_json(qw(token issue), @words)->{token}; return $secrets[-1] }
sub with  { my ($token, $more) = @_; return { extension => element('allocationToken:allocationToken', $token) . ($more // '') } }

sub create {
	my ($client, $name, @token) = @_;

	return $client->domain(create => $name, auth_info('domain'), @token ? with(@token) : ())->code;
}

my $token = issue('City.example');

is(join('', $x->domain(check => [qw(city.example town.example a.example)], with($token))->texts('domain:name/@avail')),
	'101', 'check');
is($x->domain(check => 'city.example', with('wrong'))->text('domain:reason'), 'Reserved', 'check with a wrong one');
is(create($x, 'city.example'), 2306, 'create without it');
is(create($x, 'city.example', 'wrong'), 2201, 'with a wrong one');
is(create($x, $_, $token), 2201, "for $_") for qw(town.example a.example);
is($x->domain(create => 'city.example', name_servers('no.example.net'), auth_info('domain'), with($token))->code,
	2303, 'a create that fails does not spend it');
is(create($x, 'city.example', " $token "), 1000, 'create');
ok($t->ctl_json(qw(token show city.example))->{used_at}, 'the operator sees that it was used');

my $asking = { extension => '<allocationToken:info/>' };

is($x->domain(info => 'city.example', $asking)->code, 2303, 'info has no token to show');
is($y->domain(info => 'city.example', $asking)->code, 2201, 'and others may not ask');
is($y->domain(transfer => 'city.example', auth_info('domain'), { op => 'request', %{ with($token) } })->code,
	2201, 'transfer');
$x->domain(delete => 'city.example')->expect(1000);
is(create($x, 'city.example', $token), 2201, 'only once');

my ($old, $new) = map { issue(qw(mine.example --registrar ClientY)) } 1, 2;

is(create($y, 'mine.example', $old), 2201, 'a new token replaces the old');
is(create($x, 'mine.example', $new), 2201, 'another registrar');
is(create($y, 'mine.example', $new), 1000, 'its own');

$token = issue(qw(brief.example --lifetime 1d));
$t->ctl(qw(clock advance 25h));
is(create($x, 'brief.example', $token), 2201, 'expired');

$token = issue('town.example');
$t->ctl(qw(token revoke town.example));
is(create($x, 'town.example', $token), 2201, 'revoked');

push @secrets, 'from-the-auction-house-4711';
$t->ctl(qw(token issue own.example --token-file), write_file($t->path('token'), "$secrets[-1]\r\n"));
is(create($x, 'own.example', $secrets[-1]), 1000, 'a token from a file');

$token = issue('gold.example');
is(create($x, 'gold.example', $token), 2003, 'a premium name still needs its fee');
is(create($x, 'gold.example', $token, element('fee:create', element('fee:fee', 0))), 1000, 'with both');

$token = issue('city.held');
is(create($x, 'city.held', $token), 1001, 'held');
$t->ctl(qw(review reject domain city.held));
is(create($x, 'city.held', $token), 1001, 'a rejection gives the token back');
is($t->try_ctl(qw(review approve domain city.held))->{status}, 0, 'approved');

is(create($x, 'late.held'), 1001, 'held, and then reserved');
$t->ctl(qw(reserved load held), write_file($t->path('late'), 'late'));
like($t->try_ctl(qw(review approve domain late.held))->{stderr}, qr/late.held is reserved/, 'not approved');

for my $case ([ 'is not reserved', 'a.example' ], [ 'exists already', 'mine.example' ], [ 'served zone', 'a.b' ],
	[ 'Nobody', qw(town.example --registrar Nobody) ], [ 'not a duration', qw(town.example --lifetime soon) ],
	[ '20 to 255', qw(town.example --token-file), write_file($t->path('short'), 'abc123') ])
{
	my ($reason, @words) = @$case;

	like($t->try_ctl(qw(token issue), @words)->{stderr}, qr/$reason/, "issue: $reason");
}

$token = issue('off.example');
$t->ctl(qw(set allocation-token=off));
unlike(join(' ', $t->client('ClientX')->greeting->texts('epp:extURI')), qr/allocation/, 'off: not offered');
is(create($x, 'off.example', $token), 2103, 'off: refused');

$t->redis->command(qw(CONFIG SET rdbcompression no));
$t->redis->command('SAVE');

my $kept = read_file($t->redis->dir . '/dump.rdb') . $t->error_log;

like($kept, qr/token:off.example/, 'this is all that is kept');
is(scalar(grep { index($kept, $_) >= 0 } @secrets), 0, 'and no token is in it');

$t->finish;
