package SecDNS;

# Builds the elements of RFC 5910. Each has valid values for the fields that are not given.

use strict;
use warnings;

use Exporter qw(import);
use MIME::Base64 qw(encode_base64);

use Test::Nginx::EPP::Frame qw(element);

our @EXPORT_OK = qw(ds_data key_data secdns_create secdns_update);

sub _fields {
	my ($values, @names) = @_;

	return map { element("secDNS:$_", $values->{$_}) } @names;
}

sub ds_data {
	my (%given) = @_;
	my %values = (keyTag => 12_345, alg => 16, digestType => 2, digest => 'AB' x 32, %given);

	return element('secDNS:dsData', _fields(\%values, qw(keyTag alg digestType digest)), $given{key} // ());
}

sub key_data {
	my (%given) = @_;
	my %values = (flags => 257, protocol => 3, alg => 16, pubKey => encode_base64('k' x 57, ''), %given);

	return element('secDNS:keyData', _fields(\%values, qw(flags protocol alg pubKey)));
}

# These two give the options of a command.
sub secdns_create {
	my (@records) = @_;

	return { extension => element('secDNS:create', @records) };
}

sub secdns_update {
	my (%parts) = @_;

	return { extension => element('secDNS:update', _fields(\%parts, grep { defined $parts{$_} } qw(rem add chg))) };
}

1;
