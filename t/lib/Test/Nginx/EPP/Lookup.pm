package Test::Nginx::EPP::Lookup;

# Asks RDAP and WHOIS, as the public does.

use strict;
use warnings;

use Carp qw(croak);
use Encode qw(decode encode FB_CROAK);
use Exporter qw(import);
use HTTP::Tiny;
use IO::Select;
use IO::Socket::IP;
use JSON::PP qw(decode_json);

our @EXPORT_OK = qw(entity events rdap vcard whois whois_fields);
our %EXPORT_TAGS = (all => \@EXPORT_OK);

my $TIMEOUT = 20;

sub rdap {
	my ($query, %options) = @_;
	my $base = $options{base}
		// sprintf '%s://127.0.0.1:%d/rdap/', $options{ca} ? 'https' : 'http', $options{port} // croak 'no port';
	my $url = $base . encode('UTF-8', $query) =~ s/([^!-~])/sprintf '%%%02X', ord $1/ger;
	my $agent = HTTP::Tiny->new(timeout => $TIMEOUT, max_redirect => 0, keep_alive => 0, verify_SSL => 1,
		(map { $_ => undef } qw(proxy http_proxy https_proxy)),
		SSL_options => { SSL_ca_file => $options{ca}, $options{cert} ? (SSL_cert_file => $options{cert}) : () });
	my $got = $agent->request($options{method} // 'GET', $url,
		{ headers => { Accept => 'application/rdap+json', %{ $options{headers} // {} } } });
	my $body = $got->{content} // '';

	croak "$url: $body" if $got->{status} == 599;

	return { url => $url, %$got{qw(status headers)}, body => $body,
		json => length $body && $got->{headers}{'content-type'} =~ /json/ ? decode_json($body) : undef };
}

sub entity {
	my ($object, $role) = @_;
	my @found = grep { grep { $_ eq $role } @{ $_->{roles} // [] } } @{ $object->{entities} // [] };

	return $found[0];
}

sub events {
	my ($object) = @_;

	return { map { @$_{qw(eventAction eventDate)} } @{ $object->{events} // [] } };
}

sub vcard {
	my ($entity) = @_;

	return { map { ($_->[0] eq 'tel' ? $_->[1]{type} : $_->[0], $_->[3], $_->[1]{cc} ? (cc => $_->[1]{cc}) : ()) }
		@{ $entity->{vcardArray}[1] } };
}

sub whois {
	my ($query, %options) = @_;
	my $socket = IO::Socket::IP->new(PeerHost => $options{host} // '127.0.0.1', PeerPort => $options{port})
		or croak "cannot reach WHOIS: $@";
	my $answer = '';

	print {$socket} encode('UTF-8', $query), "\r\n";

	while (1) {
		IO::Select->new($socket)->can_read($TIMEOUT) or croak 'WHOIS did not answer';
		last if !(sysread($socket, $answer, 65_536, length $answer) // croak "WHOIS: $!");
	}

	return decode('UTF-8', $answer, FB_CROAK);
}

sub whois_fields {
	my ($answer) = @_;
	my %fields;

	push @{ $fields{$1} }, $2 while $answer =~ /^(\w[^:\r\n]*): (.*)\r$/mg;

	return { map { $_ => join "\n", @{ $fields{$_} } } keys %fields };
}

1;

__END__

=head1 NAME

Test::Nginx::EPP::Lookup - ask RDAP and WHOIS

=head1 SYNOPSIS

    use Test::Nginx::EPP::Lookup qw(:all);

    my $domain = rdap('domain/a.example', port => port(8080))->{json};

    is(vcard(entity($domain, 'registrar'))->{fn}, 'ClientX', 'the registrar');
    is(whois_fields(whois('a.example', port => port(8043)))->{DNSSEC}, 'unsigned', 'no DS');

=head1 FUNCTIONS

Queries and answers are strings of characters. Both functions that ask die if there is no answer.

=over

=item rdap($query, %options)

Asks F</rdap/> on that C<port> of 127.0.0.1, or else the URL in C<base>. With C<ca>, a file, it
uses HTTPS, and C<cert> is the client's certificate with its key. There are also C<method>, and
C<headers> as a hash.

Returns a hash of C<url>, C<status>, C<headers> (their names in small letters), C<body> (bytes) and
C<json>, which is the body decoded.

=item entity($object, $role)

The first of an object's entities with that role, or C<undef>.

=item events($object)

A hash of its dates by their actions.

=item vcard($entity)

A hash of its jCard's values by their names. Telephones are C<voice> and C<fax>, and the country is
C<cc>.

=item whois($query, port => $port, host => $host)

The whole answer. The host is 127.0.0.1 by default.

=item whois_fields($answer)

A hash of its C<Key: value> lines. The values of a key that is repeated are joined by newlines.

=back

=cut
