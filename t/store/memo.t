#!/usr/bin/perl

# A worker remembers the names of hosts, and never shows one that is out of date.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new(workers => 1)->run;
my $x = $t->session('ClientX');

sub servers { my ($name) = @_; return join ' ', $x->domain(info => $name)->expect(1000)->texts('domain:hostObj') }
sub new_name { my ($name) = @_; return element('host:chg', name_of(host => $name)) }

$x->host(create => $_)->expect(1000) for qw(a.example.net b.example.net);
$x->domain(create => $_, name_servers(qw(a.example.net b.example.net)), auth_info('domain'))->expect(1000)
	for qw(one.example two.example);

is(servers('one.example'), 'a.example.net b.example.net', 'the first info');

my $key = '{TEST}host-name:' . $x->host(info => 'a.example.net')->text('host:roid') =~ s/-TEST$//r;

$t->redis->command(RENAME => $key, 'aside');
is(servers('two.example'), 'a.example.net b.example.net', 'the next does not read the names');
$t->redis->command(RENAME => 'aside', $key);

$x->host(update => 'b.example.net', new_name('c.example.net'))->expect(1000);
is(servers('two.example'), 'a.example.net c.example.net', 'after a rename');

my $frame = write_file($t->registry->path('rename.xml'),
	command(element(update => element('host:update', name_of(host => 'c.example.net'), new_name('d.example.net')))));

$t->ctl(apply => $frame, qw(--reason test --dry-run));
is(servers('one.example'), 'a.example.net c.example.net', 'after one that was only tried');
$t->ctl(apply => $frame, qw(--reason test));
is(servers('one.example'), 'a.example.net d.example.net', 'after one by another process');

# Two dumps with the same ids and other names. Neither brings a stamp.
my $dump = $t->ctl('dump');

for my $name (qw(d e)) {
	$t->redis->command('FLUSHALL');
	$t->ctl(load => write_file($t->registry->path('dump'), $dump =~ s/d\.example\.net/$name.example.net/gr));
	$x = $t->session('ClientX');
	is(servers('one.example'), "a.example.net $name.example.net", "after a load, with $name");
}

$t->finish;
