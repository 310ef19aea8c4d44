package Test::Nginx::EPP::Response;

# A frame from the server, to be asked by XPath.

use strict;
use warnings;

use Carp qw(croak);
use XML::LibXML;

use Test::Nginx::EPP::Frame qw(namespaces);

my %schemas;

sub new {
	my ($class, $xml) = @_;
	my $document = XML::LibXML->load_xml(string => $xml, no_network => 1);
	my $context = XML::LibXML::XPathContext->new($document);
	my %namespaces = namespaces();

	$context->registerNs($_, $namespaces{$_}) for keys %namespaces;

	return bless { xml => $xml, document => $document, context => $context }, $class;
}

sub xml { my ($self) = @_; return $self->{xml} }

sub nodes {
	my ($self, $path) = @_;
	my @nodes = $self->{context}->findnodes($path =~ m{^[/(]} ? $path : "//$path");

	return @nodes;
}

sub texts { my ($self, $path) = @_; return map { $_->textContent } $self->nodes($path) }
sub count { my ($self, $path) = @_; return scalar $self->nodes($path) }

sub text {
	my ($self, $path) = @_;
	my ($first) = $self->texts($path);

	return $first;
}

sub code   { my ($self) = @_; return $self->text('/*/*/*[local-name() = "result"]/@code') // 0 }
sub reason { my ($self) = @_; return $self->text('epp:extValue/epp:reason') }

sub statuses {
	my ($self) = @_;

	return join ' ', sort $self->texts('epp:resData/*/*[local-name() = "status"]/@s');
}

sub grace { my ($self) = @_; return join ' ', sort $self->texts('rgp:rgpStatus/@s') }

sub expect {
	my ($self, @codes) = @_;

	grep { $_ == $self->code } @codes or croak "expected @codes: $self->{xml}";

	return $self;
}

sub validate {
	my ($self, $schema) = @_;

	$schemas{$schema} //= XML::LibXML::Schema->new(location => $schema);
	eval { $schemas{$schema}->validate($self->{document}); 1 }
		or croak "the server's frame is not valid: $@$self->{xml}";

	return $self;
}

1;

__END__

=head1 NAME

Test::Nginx::EPP::Response - a frame from an EPP server

=head1 SYNOPSIS

    my $info = $epp->domain(info => 'a.example')->expect(1000);

    is($info->text('domain:clID'), 'ClientX', 'sponsor');
    is($info->statuses, 'inactive', 'no name servers yet');

=head1 METHODS

A path is XPath, with the prefixes of L<Test::Nginx::EPP::Frame>; EPP's own elements have C<epp>.
Unless it starts with C</> or C<(>, it matches at any depth.

=over

=item new($xml), xml

From the bytes, and back.

=item code

The result code; 0 for a greeting.

=item reason

Why the command was refused.

=item expect(@codes)

Returns the response if it has one of the codes, and dies otherwise: for the steps that prepare a
test.

=item text($path), texts($path), nodes($path), count($path)

The first match's text, or C<undef>; the text of each match; their L<XML::LibXML::Node>s; their
number.

=item statuses, grace

The object's statuses, and those of RFC 3915, sorted and joined by spaces.

=item validate($xsd_file)

Returns the response if it satisfies the schema, and dies otherwise.

=back

=cut
