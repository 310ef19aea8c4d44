#!/usr/bin/perl

# Hashing a password takes 16 MB, which the threads of the pool must not each keep.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Process qw(read_file);

plan skip_all => 'the sanitizer keeps freed memory' if $ENV{EPP_SANITIZE};

my $t = Harness->new(registrars => [], main => 'master_process off;', workers => 1);

$t->ctl(qw(set password-cost=14));
$t->registry->add_registrar('ClientX');
$t->run;

sub megabytes { return (read_file('/proc/' . $t->nginx->pid . '/status') =~ /VmRSS:\s*(\d+)/)[0] / 1024 }

$t->session('ClientX')->logout;

my $before = megabytes();

$t->session('ClientX')->logout for 1 .. 10;
cmp_ok(megabytes() - $before, '<', 64, 'ten more logins');

$t->finish;
