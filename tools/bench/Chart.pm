package Chart;

# The bar chart of docs/performance.md, as SVG.

use strict;
use warnings;

use List::Util qw(max);

my ($LEFT, $BAR, $ROW, $TOP, $WIDTH) = (90, 420, 30, 44, 660);

# Each row is a name, a rate, and a share of the first row's rate.
sub bars {
	my (@rows) = @_;
	my $height = $TOP + $ROW * @rows + 10;
	my $longest = max(map { $_->[2] } @rows);
	my $svg = <<"END";
<svg xmlns="http://www.w3.org/2000/svg" width="$WIDTH" height="$height" font-family="sans-serif" font-size="14">
<rect width="100%" height="100%" fill="white"/>
<text x="10" y="24" font-weight="bold">Commands a second, and their share of bare TLS in the same nginx</text>
END

	for my $i (0 .. $#rows) {
		my ($name, $rate, $share) = @{ $rows[$i] };
		my ($y, $length) = ($TOP + $ROW * $i, int($BAR * $share / $longest));
		my $label = sprintf('%.0f', $rate / 100) . '00';

		$label =~ s/(\d)(\d{3})$/$1,$2/;
		$svg .= sprintf qq{<text x="%d" y="%d" text-anchor="end">%s</text>\n}, $LEFT - 10, $y + 16, $name;
		$svg .= sprintf qq{<rect x="%d" y="%d" width="%d" height="22" fill="%s"/>\n}, $LEFT, $y, $length,
			$i == 0 ? '#999999' : '#00803c';
		$svg .= sprintf qq{<text x="%d" y="%d">%s (%.2f)</text>\n}, $LEFT + $length + 8, $y + 16, $label, $share;
	}

	return "$svg</svg>\n";
}

1;
