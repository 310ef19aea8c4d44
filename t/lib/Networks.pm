package Networks;

# Builds the commands on IP networks and organizations. A range is "FIRST-LAST" or "ADDRESS/BITS".

use strict;
use warnings;

use Exporter qw(import);
use Socket qw(AF_INET AF_INET6 inet_ntop inet_pton);

use Test::Nginx::EPP::Frame qw(contact_data element);

our @EXPORT_OK = qw(brorg by_roid check create create_body delegation ds info ip_range link_to made
	net organization ranges update);
our %EXPORT_TAGS = (all => \@EXPORT_OK);

sub net   { my ($name, @content) = @_; return element("ipnetwork:$name", @content) }
sub brorg { my ($name, @content) = @_; return element("brorg:$name", @content) }

sub _ends {
	my ($range) = @_;
	my ($address, $bits) = $range =~ m{^(.*)/(\d+)$} or return split /-/, $range, 2;
	my $family = $address =~ /:/ ? AF_INET6 : AF_INET;
	my $binary = unpack 'B*', inet_pton($family, $address);

	return $address, inet_ntop($family, pack 'B*', substr($binary, 0, $bits) . '1' x (length($binary) - $bits));
}

sub ip_range {
	my ($range) = @_;
	my ($from, $to) = _ends($range);

	return net(ipRange => { version => $from =~ /:/ ? 'v6' : 'v4' }, net(startAddress => $from),
		net(endAddress => $to));
}

sub link_to { my ($id, $type) = @_; return net(contact => $type ? { type => $type } : (), $id) }

sub delegation {
	my ($range, @hosts) = @_;

	return net(reverseDNS => ip_range($range), map { net(hostName => $_) } @hosts);
}

sub ds {
	my ($range, $tag, $digest) = @_;

	return net(dsData => ip_range($range), net(keyTag => $tag), net(alg => 13), net(digestType => 2),
		net(digest => $digest // 'ab' x 32));
}

# Creates a contact of that id, which is the organization of that id, with ID-a as its admin.
sub organization {
	my ($session, $id) = @_;

	$session->contact(create => "$id-a", contact_data())->expect(1000);
	$session->contact(create => $id, contact_data(), { extension =>
		brorg(create => brorg(organization => $id), brorg(contact => { type => 'admin' }, "$id-a")) })
		->expect(1000);

	return $id;
}

sub create_body {
	my ($range, $organization, $type, @rest) = @_;

	return element(create => net(create => ip_range($range), net(organization => $organization),
		$type ? net(allocType => $type) : (), @rest));
}

sub create { my ($session, @args) = @_; return $session->run(create_body(@args)) }
sub made   { my (@args) = @_; return create(@args)->expect(1000, 1001)->text('ipnetwork:roid') }

sub check {
	my ($session, @ranges) = @_;

	return $session->run(element(check => net(check => map { ip_range($_) } @ranges)));
}

sub info {
	my ($session, $range, $roid) = @_;

	return $session->run(element(info => net(info => ip_range($range), $roid ? net(roid => $roid) : ())));
}

sub by_roid { my ($session, @args) = @_; return $session->object(ipnetwork => @args) }

sub update {
	my ($session, $roid, %parts) = @_;

	return by_roid($session, update => $roid, map { net($_, $parts{$_}) } grep { $parts{$_} } qw(add rem chg));
}

# Those in the response's elements of that name, as "FIRST-LAST FIRST-LAST".
sub ranges {
	my ($response, $name) = @_;

	return join ' ', map { join '-', map { $_->textContent } $_->childNodes }
		$response->nodes("ipnetwork:$name/ipnetwork:ipRange");
}

1;
