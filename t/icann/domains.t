#!/usr/bin/perl

# ICANN's cases epp-14 to epp-16, epp-18 and epp-21: domains, from both accounts.

use strict;
use warnings;

use Test::More;

use ICANN qw(:all);
use SecDNS qw(secdns_update);
use Test::Nginx::EPP::Frame qw(:all);

my @glue = ([ v4 => '208.77.190.193' ], [ v6 => '2602:800:900e:1257::1' ]);

sub servers_of { my ($info) = @_; return join ' ', $info->texts('domain:hostObj | //domain:hostName') }

# The values of the DNSSEC data, one after another.
sub dnssec_of { my ($info) = @_; return $info->text('secDNS:infData') // '' }
sub values_of { my ($markup) = @_; return $markup =~ s/<[^>]*>//gr }

sub create {
	my ($t, $client) = @_;
	my @servers = map { $t->new_server($client) } 1, 2;
	my $thick = $t->is_thick($client);
	my %valid = (servers => $t->servers(@servers), registrant => $thick ? $t->new_contact($client) : undef);
	my $create = sub { $t->create_domain($client, %valid, @_) };

	refused($create->(name => "$_." . $t->tld), "the label $_") for 'a' x 64, 'xn--' . '9q' x 29 . 'z', 'xx--abc';
	refused($create->(period => period(@$_)), "the period @$_") for bad_periods();
	refused($create->(password => 'weak'), 'a weak authInfo');
	refused($create->(dnssec => $t->dnssec(@$_)), "@$_") for $t->bad_dnssec;
	refused($create->(registrant => $_), 'the registrant ' . ($_ // 'left out'))
		for 'Nobody', $thick ? (undef, '') : $t->has_contacts ? $t->new_contact($client) : ();
	refused($create->(servers => $t->undeclared_servers(@servers)), 'the other host model');
	refused($create->(servers => $t->servers($_)), "the server $_")
		for '!.icann', $t->has_hosts ? 'ns1.unknown.icann' : ();

	if (!$t->has_hosts) {
		my $with_glue = sub {
			my $name = $t->label . '.' . $t->tld;

			return $create->(name => $name, servers => host_attribute("ns1.$name", @_));
		};

		refused($with_glue->(), 'a server under the domain without glue');
		refused($with_glue->($_), "@$_") for bad_addresses();
		accepted($with_glue->($_), "@$_ alone") for @glue;
	}

	for my $years (1, 10) {
		my $name = accepted($create->(period => period($years)), "$years years")->text('domain:name');
		my $info = $client->domain(info => $name);

		like($info->text('domain:roid'), qr/^\w{1,80}-ICANNRST$/, 'ROID');
		is($t->years_after($info, -$years) =~ s/-02-2[89]//r, $info->text('domain:crDate') =~ s/-02-2[89]//r,
			'dates');
		is_deeply([ map { $info->text("domain:$_") } qw(crID clID registrant) ],
			[ ($t->id_of($client)) x 2, $valid{registrant} ], 'registrar and registrant');
		is(servers_of($info), "@servers", 'name servers');
		is(dnssec_of($info), values_of($t->dnssec), 'DNSSEC data');
	}

	return;
}

sub update_statuses {
	my ($client, $name) = @_;
	my @own = map {"client$_"} qw(DeleteProhibited Hold RenewProhibited TransferProhibited);
	my $change = sub { $client->domain(update => $name, element("domain:$_[0]", statuses(domain => $_[1]))) };

	accepted($change->(add => $_), "add $_") for @own, 'clientUpdateProhibited';
	is($client->domain(info => $name)->statuses, "@own clientUpdateProhibited", 'info');
	refused($change->(add => 'clientHold'), 'a change under the lock');
	accepted($change->(rem => 'clientUpdateProhibited'), 'unlock');
	refused($change->(add => $_), "adding $_")
		for reserved_statuses(), qw(serverRenewProhibited serverTransferProhibited);
	accepted($change->(rem => $_), "remove $_") for @own;
	refused($change->(rem => 'invented'), 'removing an invented status');
	is($client->domain(info => $name)->statuses, 'ok', 'info');

	return;
}

sub update {
	my ($t, $client, $other) = @_;
	my $name = $t->new_domain($client);
	my $info = sub { $client->domain(info => $name) };
	my $change = sub { $client->domain(update => $name, element("domain:$_[0]", $_[1])) };
	my $sign = sub { $client->domain(update => $name, secdns_update(@_)) };
	my ($before, $server) = (servers_of($info->()), $t->new_server($client));

	update_statuses($client, $name);

	for ([ add => "$before $server" ], [ rem => $before ]) {
		my ($part, $expected) = @$_;

		accepted($change->($part => $t->servers($server)), "$part a server");
		is(servers_of($info->()), $expected, 'info');
		refused($change->($part => $t->servers($server)), 'it again');
	}

	refused($change->(add => $t->undeclared_servers($server)), 'the other host model');

	if ($t->has_hosts) {
		refused($change->(add => name_servers('ns1.unknown.icann')), 'an unknown host');
	} else {
		refused($change->(add => host_attribute("ns1.$name")), 'no glue');
		refused($change->(add => host_attribute("ns1.$name", $_)), "@$_") for bad_addresses();
		accepted($change->(add => host_attribute("ns1.$name", @glue)), 'glue');
	}

	my $another = $t->dnssec(keyTag => 7, pubKey => 'QUJD' x 19);

	refused($sign->(add => $t->dnssec(@$_)), "@$_") for $t->bad_dnssec;
	accepted($sign->(add => $another), 'add DNSSEC data');
	is(dnssec_of($info->()), values_of($t->dnssec . $another), 'info');
	accepted($sign->(rem => $another), 'remove it');
	is(dnssec_of($info->()), values_of($t->dnssec), 'info');
	refused($sign->(rem => $another), 'it again');

	refused($change->(chg => element('domain:registrant', 'Nobody')), 'an unknown registrant');
	refused($change->(add => element('domain:contact', { type => 'tech' }, 'Nobody')), 'an unknown contact');

	if ($t->is_thick($client)) {
		my $registrant = $t->new_contact($client);

		accepted($change->(chg => element('domain:registrant', $registrant)), 'a new registrant');
		is($info->()->text('domain:registrant'), $registrant, 'info');
	}

	is($other->domain(update => $name, element('domain:add', statuses(domain => 'clientHold')))->code, 2201,
		'another registrar');

	return;
}

sub renew {
	my ($t, $client) = @_;
	my $name = $t->new_domain($client);
	my $before = $client->domain(info => $name);
	my $renew = sub {
		my ($off, @period) = @_;

		return $client->domain(renew => $name,
			element('domain:curExpDate', substr $t->years_after($before, $off), 0, 10), period(@period));
	};

	refused($renew->(0, @$_), "the period @$_") for bad_periods(), [ 10, 'y' ];
	refused($renew->(1, 1), 'a wrong curExpDate');
	accepted($renew->(0, 2), 'two years');

	my $after = $client->domain(info => $name);

	is($after->text('domain:exDate'), $t->years_after($before, 2), 'exDate');
	like($after->grace, qr/\brenewPeriod/, 'renewPeriod');

	return;
}

# Pairs of a kind and a name.
sub links_of {
	my ($client, $name) = @_;
	my $info = $client->domain(info => $name);

	return ((map { [ host => $_ ] } $info->texts('domain:hostObj')),
		map { [ contact => $_ ] } $info->texts('domain:registrant'));
}

sub linked {
	my ($client, @links) = @_;

	refused($client->object($_->[0], delete => $_->[1]), "deleting @$_") for @links;

	return;
}

sub remove {
	my ($client, @objects) = @_;

	for (@objects) {
		is($client->object($_->[0], delete => $_->[1])->code, 1000, "delete @$_");
		is($client->object($_->[0], info => $_->[1])->code, 2303, 'gone');
	}

	return;
}

each_form({}, sub {
	my ($t, $x, $y) = @_;

	for ([ $x, $y ], [ $y, $x ]) {
		my ($client, $other) = @$_;
		my $name = $t->new_domain($client);
		my @links = links_of($client, $name);

		subtest 'epp-14 create' => \&create, $t, $client;
		subtest 'epp-15 linked objects' => \&linked, $client, @links if $t->has_hosts || $t->is_thick($client);
		subtest 'epp-16 update' => \&update, $t, $client, $other;
		subtest 'epp-18 renew' => \&renew, $t, $client;
		subtest 'epp-21 delete' => \&remove, $client, [ domain => $name ], @links;
	}
});
