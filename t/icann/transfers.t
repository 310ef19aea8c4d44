#!/usr/bin/perl

# ICANN's cases epp-19 and epp-20: transfers, in both directions.

use strict;
use warnings;

use Test::More;

use ICANN qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my $strong = 'Vk4$-pw9&Rz2_Tq7#Lm5xB';

# The steps that both cases share. Returns the domain's name, and its info from before.
sub request {
	my ($t, $losing, $gaining) = @_;
	my $name = $t->new_domain($losing);
	my $before = $losing->domain(info => $name);
	my $change = sub { $losing->domain(update => $name, element('domain:chg', auth_info(domain => @_))) };
	my $request = sub {
		my ($password, @period) = @_;

		return $gaining->domain(transfer => $name, period(@period), auth_info(domain => $password),
			{ op => 'request' });
	};

	refused($change->('password1'), 'a weak authInfo');
	accepted($change->($strong), 'a strong one');
	refused($request->("$strong!", 1), 'a wrong authInfo');
	refused($request->($strong, @$_), "the period @$_") for bad_periods(), [ 10, 'y' ];
	accepted($request->($strong, 1), 'request');
	like($losing->domain(info => $name)->statuses, qr/pendingTransfer/, 'pendingTransfer');

	return ($name, $before);
}

sub approved {
	my ($t, $losing, $gaining) = @_;
	my ($name, $before) = request($t, $losing, $gaining);

	accepted($losing->domain(transfer => $name, { op => 'approve' }), 'approve');

	my $after = $gaining->domain(info => $name);

	is($after->text('domain:clID'), $t->id_of($gaining), 'sponsor');
	is($after->grace, 'transferPeriod', 'transferPeriod');
	is($after->text('domain:exDate'), $t->years_after($before, 1), 'exDate');
	refused($losing->domain(info => $name, auth_info(domain => $strong)), 'the old authInfo');

	return;
}

sub rejected {
	my ($t, $losing, $gaining) = @_;
	my ($name) = request($t, $losing, $gaining);

	accepted($losing->domain(transfer => $name, { op => 'reject' }), 'reject');

	my $after = $losing->domain(info => $name);

	is($after->text('domain:clID'), $t->id_of($losing), 'sponsor');
	is($after->statuses, 'ok', 'nothing is pending');

	return;
}

each_form({}, sub {
	my ($t, $x, $y) = @_;

	for ([ $x, $y ], [ $y, $x ]) {
		subtest 'epp-19 approved' => \&approved, $t, @$_;
		subtest 'epp-20 rejected' => \&rejected, $t, @$_;
	}
});
