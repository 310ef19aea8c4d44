#!/usr/bin/perl

# ICANN's cases minimumRPMs-01 to 03: a zone that is always in claims, and one that is in sunrise.

use strict;
use warnings;

use Test::More;

use ICANN qw(:all);
use Launch qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my $tmch = Launch->new;
my %marks = (
	'a good mark'                       => $tmch->mark([qw(test-validate testvalidate)]),
	'an invalid mark'                   => $tmch->mark('bad') =~ s/Delft/Breda/r,
	'a revoked mark'                    => $tmch->mark('bad', id => '666-1'),
	'a mark with a revoked certificate' => $tmch->mark('bad', validator => 'revoked'),
	'a mark for another label'          => $tmch->mark('good'),
);
my $good = encoded(delete $marks{'a good mark'});

sub create {
	my ($t, $x, $label, @launch) = @_;

	return $t->create_domain($x, name => "$label." . $t->tld, extension => launch(create => @launch));
}

sub claims_check {
	my ($t, $x) = @_;
	my $found = $x->domain(check => [ map { "$_." . $t->tld } qw(listed free) ],
		{ extension => launch(check => claims => { type => 'claims' }) });

	is(join(' ', $found->texts('launch:name/@exists | //launch:claimKey')), '1 ' . claim_key('listed') . ' 0', 'keys');

	return;
}

sub sunrise {
	my ($t, $x, $label) = @_;

	refused(create($t, $x, bad => sunrise => encoded($marks{$_})), $_) for sort keys %marks;

	my $id = accepted(create($t, $x, $label, sunrise => $good), 'a good mark')->text('launch:applicationID');
	my $info = $x->domain(info => "$label." . $t->tld, $id ? application(info => sunrise => $id) : ());

	is($info->count('domain:ns/* | //secDNS:infData'), 3, 'info has the name servers and the DNSSEC data');
	is($info->count('domain:registrant'), $t->is_thick($x) ? 1 : 0, 'and the registrant');

	return;
}

sub claims_create {
	my ($t, $x) = @_;

	refused(create($t, $x, listed => claims => notice('other')), 'a bad checksum');
	refused(create($t, $x, listed => claims => notice('listed', until => time - 60)), 'an expired notice');
	refused(create($t, $x, listed => claims => notice('listed', accepted => time - 367 * DAY)), 'an old acceptance');
	accepted(create($t, $x, listed => claims => notice('listed')), 'a good notice');
	is($x->domain(info => 'listed.' . $t->tld)->text('domain:clID'), 'ClientX', 'info');

	return;
}

each_form({ data => [qw(minimum maximum)] }, sub {
	my ($t, $x) = @_;

	$tmch->load_into($t, 'listed');
	$t->ctl(qw(zone set), $t->tld, 'phases=claims');
	subtest 'minimumRPMs-01 claims check' => \&claims_check, $t, $x;
	subtest 'minimumRPMs-03 claims create' => \&claims_create, $t, $x;
	$t->ctl(qw(zone set), $t->tld, 'phases=sunrise');
	subtest 'minimumRPMs-02 start-date sunrise' => \&sunrise, $t, $x, 'test-validate';
	$t->ctl(qw(zone set), $t->tld, 'applications=sunrise');
	subtest 'minimumRPMs-02 end-date sunrise' => \&sunrise, $t, $x, 'testvalidate';
});
