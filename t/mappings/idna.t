#!/usr/bin/perl

# IDNA2008 (RFC 5891 to 5893): which labels can be registered.

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;
my $x = $t->session('ClientX');

my @valid = (
	[ 'xn--bcher-kva' => 'Latin' ],
	[ 'XN--CAF-DMA' => 'an A-label in capitals' ],
	[ 'xn--strae-oqa' => 'sharp s' ],
	[ 'xn--nxasmm1c' => 'final sigma' ],
	[ 'xn--r8jz45g' => 'Han and Hiragana' ],
	[ 'xn--mgbh0fb' => 'Arabic' ],
	[ 'xn--1-zhcd' => 'Hebrew that ends with a digit' ],
	[ 'xn--ll-0ea' => 'a middle dot between two ls' ],
	[ 'xn--11b2ezcw70k' => 'a joiner after a virama' ],
	[ 'xn--mgba3gch31f060k' => 'a non-joiner in Persian' ],
	[ 'xn--ccka0y' => 'a Katakana middle dot in Katakana' ],
	[ 'a--b' => 'hyphens at 2 and 3' ],
);
my @invalid = (
	[ 'ab--c' => 'another prefix' ],
	[ 'xn--a' => 'a control character' ],
	[ 'xn--999999999' => 'not Punycode' ],
	[ 'xn---bcher-kva' => 'a hyphen in front' ],
	[ 'xn---tda' => 'Punycode that is not canonical' ],
	[ 'xn--n3h' => 'a symbol' ],
	[ 'xn--e28h' => 'an emoji' ],
	[ 'xn--bcher-2pa' => 'a capital' ],
	[ 'xn--bucher-xyd' => 'not NFC' ],
	[ 'xn--a-bcb' => 'a combining mark in front' ],
	[ 'xn----dha' => 'a hyphen at the end' ],
	[ 'xn--b--c-zra' => 'hyphens at 3 and 4' ],
	[ 'xn--b-yq0i' => 'full width' ],
	[ 'xn--ab-5da' => 'a soft hyphen' ],
	[ 'xn--a-qib' => 'unassigned' ],
	[ 'xn--ab-m1t' => 'a joiner out of context' ],
	[ 'xn--ab-j1t' => 'a non-joiner out of context' ],
	[ 'xn--ab-0ea' => 'a middle dot out of context' ],
	[ 'xn--ab-3n4a' => 'a Katakana middle dot in Latin' ],
	[ 'xn--ab-63b' => 'a keraia before Latin' ],
	[ 'xn--ngb6iyr' => 'two sets of Arabic digits' ],
	[ 'xn--a-0hc' => 'left to right, then right to left' ],
	[ 'xn----6fc1h' => 'right to left that ends with a hyphen and a mark' ],
	[ 'xn--a-zhc' => 'right to left, then left to right' ],
	[ 'xn--1-0hc' => 'a digit before right to left' ],
	[ 'xn--1-0mc3o' => 'European and Arabic digits' ],
	[ 'xn--a-dha8227a' => 'an ideographic full stop' ],
	[ 'xn--a-rc4g' => 'a surrogate' ],
	[ 'xn--jqa59m' => 'right to left that ends with a neutral' ],
);

sub outcome {
	my ($label) = @_;

	return $x->domain(check => "$label.example")->text('domain:name/@avail') . ' '
		. $x->domain(create => "$label.example", auth_info('domain'))->code;
}

is(outcome($_->[0]), '1 1000', $_->[1]) for @valid;
is(outcome($_->[0]), '0 2005', $_->[1]) for @invalid, [ "b\xc3\xbccher" => 'a U-label' ];

$t->finish;
