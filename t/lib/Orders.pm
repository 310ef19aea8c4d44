package Orders;

# What the tests of the operator's orders share.

use strict;
use warnings;
use feature qw(state);

use Exporter qw(import);
use Test::More;

use Backup qw(contents);
use Test::Nginx::EPP::Frame qw(command element);
use Test::Nginx::EPP::Process qw(write_file);

our @EXPORT_OK = qw(changes_nothing frame_file sponsors told);
our %EXPORT_TAGS = (all => \@EXPORT_OK);

# Empties the queue. Each message is its operation with its "op", or else the name of its data.
sub told {
	my ($session) = @_;

	return join ', ', map {
		join(':', $_->texts('changePoll:operation'), $_->texts('changePoll:operation/@op'))
			|| join('', map { $_->localname } $_->nodes('epp:resData/*')) || 'text'
	} $session->messages;
}

# Each row is eppctl's words, and what it must say. Only a dry run may succeed.
sub changes_nothing {
	my ($t, @rows) = @_;
	my $before = contents($t->ctl('dump'));

	for my $row (@rows) {
		my ($words, $says) = @$row;
		my @words = ref $words ? @$words : split ' ', $words;
		my $done = $t->try_ctl(@words);

		like($done->{ (grep { $_ eq '--dry-run' } @words) && !$done->{status} ? 'stdout' : 'stderr' }, $says, "@words");
	}

	return is_deeply(contents($t->ctl('dump')), $before, 'nothing has changed');
}

sub frame_file {
	my ($t, $kind, $verb, @content) = @_;
	my %attributes = ref $content[-1] ? %{ pop @content } : ();
	my $extension = delete $attributes{extension};
	state $n = 0;

	return write_file($t->path('frame' . $n++),
		command(element($verb, \%attributes, element("$kind:$verb", @content)), extension => $extension));
}

sub sponsors {
	my ($t, $kind, @names) = @_;

	return join ' ', map { $t->ctl_json($kind, show => $_)->{sponsor} } @names;
}

1;
