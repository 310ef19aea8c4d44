#!/usr/bin/perl

# What the operator can see of an account: "registrar show", "message list" and "token list".

use strict;
use warnings;

use Test::More;

use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(capture write_file);

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub show { my (@words) = @_; return $t->ctl_json(qw(registrar show), @words) }

create($x, "$_.example")->expect(1000) for qw(a b c);
$x->host(create => 'ns.a.example', addresses('192.0.2.1'))->expect(1000);
$x->contact(create => 'c-1', contact_data())->expect(1000);
transfer($y, 'a.example', 'request')->expect(1001);

is_deeply([ @{ show('ClientX')->{objects} }{qw(domain host contact network)} ], [ 3, 1, 1, 0 ], 'the number of objects');
transfer($x, 'a.example', 'approve')->expect(1000);
is_deeply([ @{ show('ClientY')->{objects} }{qw(domain host contact)} ], [ 1, 1, 0 ], 'a host counts where its domain is');
ok(!exists show(qw(ClientX --brief))->{objects}, '--brief does not count');

my $pem = $t->registry->path('ClientY.pem');
my $fingerprint = show('ClientY')->{certificates}[0];
my $end = capture([ qw(openssl x509 -noout -enddate -dateopt iso_8601 -in), $pem ])->{stdout} =~ s/^notAfter=(\S+) (\S+)\n/$1T$2/r;

is_deeply(show('ClientY')->{certificates_expire_at}, [$end], "a certificate's expiry");
$t->ctl(qw(registrar cert add ClientX), $fingerprint);
is(show('ClientX')->{certificates_expire_at}[1], undef, 'a fingerprint has none');
like($t->ctl(qw(registrar show ClientX)), qr/^certificates_expire_at +\S+Z, unknown$/m, 'and says so');
$t->ctl(qw(registrar cert add ClientX), $pem);
is_deeply([ @{ show('ClientX')->{certificates_expire_at} }[ 1, 2 ] ], [ $end, undef ], 'until the file is given');
like($t->try_ctl(qw(registrar cert add ClientX), $pem)->{stderr}, qr/already has/, 'once');
$t->ctl(qw(registrar cert), $_, 'ClientX', $fingerprint) for qw(remove add);
is(show('ClientX')->{certificates_expire_at}[1], undef, 'the expiry goes with its certificate');

$x->messages;
is_deeply($t->ctl_json(qw(message list ClientX)), [], 'an empty queue');
like($t->try_ctl(qw(message list Nobody))->{stderr}, qr/no registrar Nobody/, 'is not an unknown one');
create_many($y, [ map {"d$_.example"} 1 .. 450 ]);
$y->messages;
advance($t, '367d');

my $listed = $t->ctl_json(qw(message list ClientY));

is(scalar @$listed, 450, 'a long queue');
is_deeply([ map {"$_->{id} $_->{queued_at} $_->{text}"} @$listed ],
	[ map { join ' ', $_->text('epp:msgQ/@id'), $_->text('epp:qDate') =~ s/\.0Z/Z/r, $_->text('epp:msgQ/epp:msg') } $y->messages ],
	'is listed as the registrar then gets it');

is_deeply($t->ctl_json(qw(token list)), [], 'no tokens');
write_file($t->path('names'), "one\ntwo\nthree\n");
$t->ctl(qw(reserved load example), $t->path('names'));

my $secret = $t->ctl_json(qw(token issue one.example --registrar ClientX))->{token};

$t->ctl(qw(token issue), "$_->[0].example", '--lifetime', $_->[1]) for [qw(two 1d)], [qw(three 9d)];
$x->domain(create => 'one.example', auth_info('domain'),
	{ extension => element('allocationToken:allocationToken', $secret) })->expect(1000);
advance($t, '2d');
is(join(', ', sort map {"$_->{name} $_->{state} $_->{registrar}"} @{ $t->ctl_json(qw(token list)) }),
	'one.example used ClientX, three.example unused , two.example expired ', 'tokens, and what became of them');
unlike($t->ctl(qw(token list --json)), qr/$secret|hash|salt/, 'without their secrets');

$t->finish;
