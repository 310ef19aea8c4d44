#!/usr/bin/perl

# ICANN's cases epp-07 to epp-10: contacts. A thin registry has none.

use strict;
use warnings;

use Test::More;

use ICANN qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my @bad_numbers = ('+12345', '+1111.1', '55', '+1.', '+1.123456789012345', '+1.a', '+a.1');
my %bad = (
	type   => [ 'tni', '' ],
	name   => [ '', 'n' x 256 ],
	org    => [ 'o' x 256 ],
	street => [ 's' x 256 ],
	city   => [ '', 'c' x 256 ],
	cc     => [ '', qw(U USA XX) ],
	voice  => \@bad_numbers,
	fax    => \@bad_numbers,
	email  => [ '', qw(example example.example @example.com @), 'l' x 65 . '@example.com' ],
);

sub each_bad_value {
	my ($send) = @_;

	for my $field (sort keys %bad) {
		refused($send->(contact_data(password => '', $field => $_)), "$field '" . substr($_, 0, 20) . "'")
			for @{ $bad{$field} };
	}

	return;
}

# Every field, with a mark that tells two sets of values apart.
sub full_data {
	my ($type, $mark) = @_;
	my $leaf = sub { element("contact:$_[0]", $_[1]) };

	return element('contact:postalInfo', { type => $type }, $leaf->(name => "Holder $mark"),
		$leaf->(org => "Firm $mark"),
		element('contact:addr', $leaf->(street => "$mark Mill Lane"), $leaf->(street => '') x 2,
			$leaf->(city => "Town $mark"), $leaf->(sp => "Shire $mark"), $leaf->(pc => "LS$mark"),
			$leaf->(cc => $mark == 1 ? 'GB' : 'IE')))
		. element('contact:voice', { x => "1$mark" }, "+44.113000000$mark")
		. element('contact:fax', { x => "2$mark" }, "+44.113000001$mark")
		. $leaf->(email => "holder$mark\@example.net");
}

sub shows {
	my ($client, $id, $type, $mark) = @_;
	my $info = $client->contact(info => $id)->expect(1000);
	my @paths = ('contact:id', "contact:postalInfo[\@type = '$type']//*[not(*)][text()]",
		map { ("contact:$_", "contact:$_/\@x") } qw(voice fax email));

	return is_deeply([ map { $info->texts($_) } @paths ],
		[ $id, "Holder $mark", "Firm $mark", "$mark Mill Lane", "Town $mark", "Shire $mark", "LS$mark",
			$mark == 1 ? 'GB' : 'IE', "+44.113000000$mark", "1$mark", "+44.113000001$mark", "2$mark",
			"holder$mark\@example.net" ], "info shows the $type data");
}

each_form({ data => [qw(maximum per-registrar)] }, sub {
	my ($t, $x, $y) = @_;
	my $id = $t->label;
	my $status = sub { $x->contact(update => $id, element("contact:$_[0]", statuses(contact => $_[1]))) };

	subtest 'epp-07 create' => sub {
		refused($x->contact(create => $_, contact_data(password => '')), "id '$_'") for '', 'i' x 17;
		refused($x->contact(create => $id, contact_data(password => '', voice => '')), 'an empty voice');
		each_bad_value(sub { $x->contact(create => $id, @_) });
		accepted($x->contact(create => $id, full_data(int => 1), auth_info(contact => '')), 'valid');
		shows($x, $id, int => 1);
	};

	subtest 'epp-08 access control' => sub {
		refused($y->contact(info => $id), 'info');
		refused($y->contact(update => $id, element('contact:chg', full_data(int => 2))), 'update');
	};

	subtest 'epp-09 update' => sub {
		for ([ int => 2 ], [ loc => 3 ]) {
			accepted($x->contact(update => $id, element('contact:chg', full_data(@$_))), 'valid');
			shows($x, $id, @$_);
		}

		each_bad_value(sub { $x->contact(update => $id, element('contact:chg', @_)) });

		accepted($status->(add => 'clientUpdateProhibited'), 'lock');
		refused($status->(add => 'clientUpdateProhibited'), 'it again');
		accepted($status->(rem => 'clientUpdateProhibited'), 'unlock');
		accepted($status->(add => 'clientDeleteProhibited'), 'add a status');
		is($x->contact(info => $id)->statuses, 'clientDeleteProhibited', 'info shows it');
		refused($status->(add => $_), "adding $_") for qw(clientDeleteProhibited clientHold), reserved_statuses();
		accepted($status->(rem => 'clientDeleteProhibited'), 'remove it');
		refused($status->(rem => $_), "removing $_")
			for qw(clientUpdateProhibited clientDeleteProhibited), reserved_statuses();
	};

	subtest 'epp-10 delete' => sub {
		is($x->contact(delete => $id)->code, 1000, 'delete');
		is($x->contact(info => $id)->code, 2303, 'gone');
	};
});
