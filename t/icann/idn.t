#!/usr/bin/perl

# ICANN's cases idn-01 and idn-02, for a TLD that blocks all variants ("allblockvar").

use strict;
use warnings;
use utf8;

use Test::More;

use ICANN qw(:all);
use IDN qw(a_name add_table german greek idn_data);
use Test::Nginx::EPP::Frame qw(:all);

# For each table: the allocatable labels with their variants, and the unallocatable ones.
my %labels = (
	de => [ { 'nahe' => [], 'maß' => ['mass'], 'süssmaß' => [qw(süssmass süßmass süßmaß)] },
		[qw(-mäh mäh- mä--h café mäж)] ],
	'und-Grek' => [ { 'γαλα' => [], 'δόλος' => [qw(δολοσ δόλόσ)], 'οό' => ['oo'] }, [qw(δςα δoλ δä)] ],
);

each_form({ hosts => ['objects'], data => [qw(minimum maximum)] }, sub {
	my ($t) = @_;

	add_table($t, $t->tld, de => german());
	add_table($t, $t->tld, 'und-Grek' => greek());

	my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
	my %holder = map { $_ => $t->is_thick($_) ? element('domain:registrant', $t->new_contact($_)) : '' } $x, $y;
	my $create = sub {
		my ($client, $label, $tag) = @_;

		return $client->domain(create => a_name($label, $t->tld), $holder{$client}, auth_info(domain => ''),
			{ extension => $tag && idn_data($tag) });
	};

	for my $tag (sort keys %labels) {
		my ($allocatable, $unallocatable) = @{ $labels{$tag} };

		refused($create->($x, $_, $tag), "idn-01: unallocatable in $tag") for @$unallocatable;

		for my $label (sort keys %$allocatable) {
			accepted($create->($x, $label, $tag), "idn-01: allocatable in $tag");

			for my $variant (@{ $allocatable->{$label} }) {
				refused($create->($_, $variant), 'idn-01: its variant, for anyone') for $x, $y;
			}
		}
	}

	$t->ctl(qw(zone set), $t->tld, 'idn-only=on');
	refused($create->($x, 'ascii'), 'idn-02: a name in ASCII');
	accepted($create->($x, 'äscii', 'de'), 'idn-02: an IDN');
});
