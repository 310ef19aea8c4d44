package Test::Nginx::EPP::Frame;

# Builds the XML of commands. A known prefix needs no declaration.

use strict;
use warnings;

use Exporter qw(import);

our @EXPORT_OK = qw(addresses auth_info command contact_data element escape name_of name_servers
	namespaces period statuses);
our %EXPORT_TAGS = (all => \@EXPORT_OK);

my $IETF = 'urn:ietf:params:xml:ns:';
my %NAMESPACES = (
	(map { $_ => "$IETF$_-1.0" } qw(epp domain host contact rgp ipnetwork brorg changePoll allocationToken idn)),
	(map { $_ => "${IETF}epp:$_-1.0" } qw(fee loginSec ttl)),
	(map { $_ => "$IETF$_-1.0" } qw(launch mark)),
	smd    => "${IETF}signedMark-1.0",
	secDNS => "${IETF}secDNS-1.1",
	epp01  => 'urn:iana:xml:ns:epp',
	host01 => 'urn:iana:xml:ns:host',
);
my $serial = 0;

sub namespaces { return %NAMESPACES }

sub escape {
	my ($text) = @_;
	my %entities = ('&' => '&amp;', '<' => '&lt;', '>' => '&gt;', '"' => '&quot;');

	return $text =~ s/([&<>"])/$entities{$1}/gr;
}

sub element {
	my ($name, @content) = @_;
	my %attributes = ref $content[0] ? %{ shift @content } : ();
	my $written = join '', map { qq{ $_="} . escape($attributes{$_}) . '"' } sort keys %attributes;

	return "<$name$written>" . join('', @content) . "</$name>";
}

sub command {
	my ($body, %options) = @_;
	my $cltrid = $options{cltrid} // sprintf 'TEST-%d-%d', $$, ++$serial;
	my $command = element(command => $body,
		$options{extension} ? element(extension => $options{extension}) : (),
		length $cltrid ? element(clTRID => $cltrid) : ());
	my %used = map { ("xmlns:$_" => $NAMESPACES{$_}) } grep { $NAMESPACES{$_} } $command =~ /<(\w+):/g;

	return '<?xml version="1.0" encoding="UTF-8"?>'
		. element(epp => { xmlns => $NAMESPACES{epp}, %used }, $command);
}

sub name_of {
	my ($kind, $name) = @_;
	my %elements = (contact => 'id', ipnetwork => 'roid');

	return element("$kind:" . ($elements{$kind} // 'name'), escape($name));
}

sub auth_info {
	my ($kind, $password, %attributes) = @_;

	return element("$kind:authInfo",
		element("$kind:pw", \%attributes, escape($password // 'Vk4$-pw9&Rz2_Tq7#Lm5xB')));
}

sub period {
	my ($count, $unit) = @_;

	return element('domain:period', { unit => $unit // 'y' }, $count);
}

sub name_servers {
	my (@hosts) = @_;

	return element('domain:ns', map { element('domain:hostObj', $_) } @hosts);
}

sub addresses {
	my (@addresses) = @_;

	return join '', map { element('host:addr', { ip => /:/ ? 'v6' : 'v4' }, $_) } @addresses;
}

sub statuses {
	my ($kind, @statuses) = @_;

	return join '', map { element("$kind:status", { s => $_ }) } @statuses;
}

sub contact_data {
	my (%given) = @_;
	my %value = (type => 'int', name => 'Test Holder', street => '3 Mill Lane', city => 'Leeds',
		cc => 'GB', voice => '+44.1130000000', email => 'holder@example.net', %given);
	my $fields = sub {
		join '', map { element("contact:$_", escape($value{$_})) } grep { defined $value{$_} } @_;
	};

	return element('contact:postalInfo', { type => $value{type} }, $fields->(qw(name org)),
		element('contact:addr', $fields->(qw(street city sp pc cc))))
		. $fields->(qw(voice fax email)) . auth_info(contact => $value{password});
}

1;

__END__

=head1 NAME

Test::Nginx::EPP::Frame - the XML of EPP commands

=head1 SYNOPSIS

    use Test::Nginx::EPP::Frame qw(:all);

    $epp->domain(create => 'a.example', period(2), name_servers('ns.example.net'),
        element('domain:registrant', 'holder'), auth_info('domain'));

=head1 FUNCTIONS

Each is exported on request, and all but C<namespaces> return a string of XML. C<$kind> is a prefix
such as C<domain>.

=over

=item element($name, \%attributes, @content)

The attributes may be left out. They are escaped; the content is XML already.

=item escape($text)

Text as content.

=item command($xml, %options)

A whole document, with each known prefix that it uses declared. C<extension> is XML for that
element. C<cltrid> is unique by default, and C<''> leaves it out.

=item namespaces

The known prefixes and their URIs: those of the RFCs, and C<epp01> and C<host01> for the dialect of
2001.

=item name_of($kind, $name)

The element that names an object: C<name>, C<id> or C<roid>.

=item auth_info($kind, $password, %attributes)

Without a password, always the same strong one.

=item period($count, $unit)

A domain's; in years by default.

=item name_servers(@hosts)

C<domain:ns>, with host objects.

=item addresses(@addresses)

C<host:addr>, each with its family.

=item statuses($kind, @statuses)

A C<status> for each.

=item contact_data(%fields)

All that a contact's create needs after the id. The fields are C<type name org street city sp pc cc
voice fax email password>; those that are required have defaults, and C<undef> leaves an element
out.

=back

=cut
