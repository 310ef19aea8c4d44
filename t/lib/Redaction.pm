package Redaction;

# Holds the member "redacted" of an RDAP answer to the answer itself (RFC 9537).

use strict;
use warnings;

use Carp qw(croak);
use Exporter qw(import);

our @EXPORT_OK = qw(redactions);

# As much of JSONPath as the paths use: each step's pattern, and what it selects from a node.
my @STEPS = (
	[ qr/\.(\w+)/,                               sub { $_[0]{ $_[1] } // () } ],
	[ qr/\[(\d+)\]/,                             sub { $_[0][ $_[1] ] // () } ],
	[ qr/\[:(\d+)\]/,                            sub { @{ $_[0] }[ 0 .. $_[1] - 1 ] } ],
	[ qr/\[\?\(@\.roles\[0\]=='(\w+)'\)\]/,      sub { grep { ($_->{roles} // [''])->[0] eq $_[1] } @{ $_[0] } } ],
	[ qr/\[\?\(@\[0\]=='(\w+)'\)\]/,             sub { grep { $_->[0] eq $_[1] } @{ $_[0] } } ],
	[ qr/\[\?\(@\[1\]\.type=='(\w+)'\)\]/,       sub { grep { ($_->[1]{type} // '') eq $_[1] } @{ $_[0] } } ],
);

sub _select {
	my ($path, @nodes) = @_;

	return @nodes if $path eq '';

	for my $step (@STEPS) {
		my ($word, $rest) = $path =~ /^$step->[0](.*)/ or next;

		return _select($rest, map { $step->[1]->($_, $word) } @nodes);
	}

	croak "no JSONPath: $path";
}

# Their names, joined by commas. It dies if what is removed is there, or what is emptied is not empty.
sub redactions {
	my ($answer) = @_;
	my @entries = @{ $answer->{redacted} // [] };

	for my $entry (@entries) {
		my $path = $entry->{ { removal => 'prePath', emptyValue => 'postPath' }->{ $entry->{method} } };
		my @nodes = _select($path =~ s/^\$//r, $answer);

		croak "$path belies $entry->{method}" if $entry->{method} eq 'removal' ? @nodes : !@nodes || grep {length} @nodes;
	}

	return join ', ', map { $_->{name}{type} // $_->{name}{description} } @entries;
}

1;
