package IDN;

# Small IDN tables, and names that are typed in Unicode.

use strict;
use warnings;
use utf8;

use Encode qw(encode_utf8);
use Exporter qw(import);
use List::Util qw(min);

use Test::Nginx::EPP::Frame qw(auth_info element);
use Test::Nginx::EPP::Process qw(write_file);

our @EXPORT_OK = qw(a_name add_table char create german greek idn_data lgr points reason table_file);
our %EXPORT_TAGS = (all => \@EXPORT_OK);

sub _digits {
	my ($number, $bias) = @_;
	my ($text, @digits) = ('', 'a' .. 'z', 0 .. 9);

	for (my $k = 36; ; $k += 36) {
		my $threshold = $k <= $bias ? 1 : min(26, $k - $bias);

		last if $number < $threshold;
		$text .= $digits[ $threshold + ($number - $threshold) % (36 - $threshold) ];
		$number = int(($number - $threshold) / (36 - $threshold));
	}

	return $text . $digits[$number];
}

sub _bias {
	my ($delta, $length, $first) = @_;
	my $k = 0;

	$delta = int($delta / ($first ? 700 : 2));
	$delta += int($delta / $length);
	($delta, $k) = (int($delta / 35), $k + 36) while $delta > 455;

	return $k + int(36 * $delta / ($delta + 38));
}

# A label as an A-label (RFC 3492), valid or not, in a zone.
sub a_name {
	my ($label, $zone) = @_;
	my @points = map {ord} split //, $label;
	my $text = $label =~ s/[^\0-\x7f]//gr;
	my ($basic, $done, $n, $delta, $bias) = ((length $text) x 2, 128, 0, 72);

	$text = 'xn--' . ($basic ? "$text-" : '') if $done < @points;

	while ($done < @points) {
		my $next = min(grep { $_ >= $n } @points);

		$delta += ($next - $n) * ($done + 1);

		for my $point (grep { $_ <= $next } @points) {
			if ($point < $next) {
				$delta++;
				next;
			}

			$text .= _digits($delta, $bias);
			($bias, $delta) = (_bias($delta, $done + 1, $done == $basic), 0);
			$done++;
		}

		($delta, $n) = ($delta + 1, $next + 1);
	}

	return encode_utf8($text) . '.' . ($zone // 'example');
}

sub points { my ($text) = @_; return join ' ', map { sprintf '%04X', ord } split //, $text }

# char('ß', { when => 'rule' }, 'ss', [ 'ß', type => 'own' ]): attributes, and variants with theirs.
sub char {
	my ($text, @variants) = @_;
	my $attributes = ref $variants[0] eq 'HASH' ? shift @variants : {};

	return element('char', { cp => points($text), %$attributes }, map {
		my ($target, %more) = ref ? @$_ : ($_, type => 'blocked');

		element('var', { cp => points($target), %more });
	} @variants) . "\n";
}

sub lgr {
	my ($data, $rules) = @_;

	return element('lgr', { xmlns => 'urn:ietf:params:xml:ns:lgr-1.0' }, "\n<data>\n$data</data>\n",
		defined $rules ? "<rules>\n$rules</rules>\n" : ());
}

sub german {
	return lgr(join('', (map { char($_) } '-', 0 .. 9, 'a' .. 'z', qw(ä ö ü)), char('ß', 'ss'), char('ss', 'ß'),
		char('é', { when => 'never' })), '<rule name="never"><start/><end/></rule>');
}

# With look-alikes from two other scripts, which it lists only to block them.
sub greek {
	my $foreign = sub { char($_[0], [ $_[0], type => 'foreign' ], $_[1]) };

	return lgr(join('', (map { char($_) } qw(α γ δ λ μ)), char('ο', qw(ό o)), char('ό', qw(ο o)), char('σ', 'ς'),
		char('ς', { when => 'last' }, 'σ'), char('π', 'п'), $foreign->('п', 'π'), $foreign->('o', 'ο')),
		'<rule name="last"><anchor/><look-ahead><end/></look-ahead></rule>'
			. '<action disp="invalid" any-variant="foreign"/>');
}

sub table_file { my ($t, $text) = @_; return write_file($t->path('table'), $text) }

# Returns the report, as a hash of names.
sub add_table {
	my ($t, $zone, $tag, $text, @options) = @_;
	my $done = $t->ctl_json(qw(idn add), $zone, $tag, table_file($t, $text), @options);

	return { map { @$_{qw(domain problem)} } @{ $done->{problems} } };
}

sub idn_data {
	my ($table, $uname) = @_;

	return element('idn:data', element('idn:table', $table),
		defined $uname ? element('idn:uname', $uname =~ s/([^\0-\x7f])/'&#' . ord($1) . ';'/ger) : ());
}

sub create {
	my ($session, $label, %given) = @_;

	return $session->domain(create => a_name($label, $given{zone}), auth_info('domain'),
		{ extension => $given{table} && idn_data(@given{qw(table uname)}) });
}

# Why a check says that it is not available; '' if it is.
sub reason {
	my ($session, $label, $zone) = @_;

	return $session->domain(check => a_name($label, $zone))->expect(1000)->text('domain:reason') // '';
}

1;
