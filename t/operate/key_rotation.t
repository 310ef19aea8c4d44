#!/usr/bin/perl

# Replacing the key file's key while registrars go on working.

use strict;
use warnings;

use Carp qw(croak);
use Test::More;

use Backup qw(fill);
use Harness;
use Lifecycle qw(meanwhile);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file wait_until write_file);

my $t = Harness->new(zones => [])->run;
my $path = $t->registry->path('epp.secret');

fill($t);
$t->ctl(qw(zone add free));

sub reload {
	my $exits = sub { scalar(() = $t->error_log =~ /worker process \d+ exited with code 0/g) };
	my $before = $exits->();

	$t->nginx->signal('HUP');

	return wait_until('the old workers to go', sub { $exits->() >= $before + 2 });
}

sub keys_in_use {
	my %keys = map { sprintf('%08x', $_) => 1 } $t->ctl('dump') =~ /"key":(\d+),"sealed"/g;

	return join ' ', sort keys %keys;
}

write_file($path, read_file($path) =~ s/\n//r);

my $old = keys_in_use();
my $new = $t->ctl_json(qw(key add))->{key};

is(join(' ', map { $_->{key} . ($_->{seals} ? '*' : '') } @{ $t->ctl_json(qw(key list)) }), "$old* $new", 'added');
like($t->try_ctl(qw(key use 12345678))->{stderr}, qr/has no such key/, 'only a key in the file can seal');
reload();

my $x = $t->session('ClientX');

$x->domain(create => "d$_.free", auth_info(domain => "secret $_"))->expect(1000) for 1 .. 120;

my $n = 0;
my $change = sub {
	my ($session) = @_;
	my ($name, $secret) = ('d' . (1 + $n % 60) . '.free', 'changed ' . $n++);

	$session->domain(update => $name, element('domain:chg', auth_info(domain => $secret)))->expect(1000);
	$session->domain(info => $name)->text('domain:pw') eq $secret or croak 'an update was lost';
};

is(meanwhile($t, sub {
	$t->ctl(qw(key use), $new);
	cmp_ok($t->ctl_json(qw(key reseal))->{resealed}, '>=', 60, 'resealed');
}, $change, sub { $_[0]->domain(info => 'd120.free')->expect(1000) }), 0, 'no command fails meanwhile');

is(keys_in_use(), $new, 'the old key is not used any more');
is($t->ctl_json(qw(key reseal))->{resealed}, 0, 'a second pass has nothing to do');

write_file($path, read_file($path) =~ s/^.*\n//r);
reload();
$x = $t->session('ClientX');

is($t->try_ctl('verify')->{status}, 0, 'without it, every secret opens');
is($x->domain(info => 'd120.free')->text('domain:pw'), 'secret 120', 'a domain');
is($x->contact(info => 'owner')->text('contact:pw'), 'contact secret', 'a contact');
$t->ctl(qw(review approve domain changing.held));
is($x->domain(info => 'changing.held')->text('domain:pw'), 'held secret', 'a held request');

$t->finish;
