#!/usr/bin/perl

# RFC 7940: what each element means, against Perl's regular expressions and a listing of variants.

use strict;
use warnings;
use utf8;

use List::Util qw(any);
use Test::More;

use Harness;
use IDN qw(:all);
use Test::Nginx::EPP::Frame qw(element);

my $seed = $ENV{SEED} // 1;
my $t = Harness->new(workers => 1)->run;
my $x = $t->session('ClientX');

srand $seed;
note "SEED=$seed";

sub pick { my (@items) = @_; return $items[ rand @items ] }

sub available {
	my (@labels) = @_;
	my @flags;

	while (my @some = splice @labels, 0, 50) {
		push @flags, $x->domain(check => [ map { a_name($_) } @some ])->texts('domain:name/@avail');
	}

	return @flags;
}

sub takes {
	my ($what, $table, $good, $bad) = @_;
	my @labels = split ' ', "$good $bad";

	add_table($t, example => 'x', $table);

	my @flags = available(@labels);

	return is(join(' ', @labels[ grep { $flags[$_] } 0 .. $#labels ]), $good, $what);
}

my $letters = '<range first-cp="00E0" last-cp="00E2" tag="low all"/><range first-cp="00E3" last-cp="00E5" tag="all"/>'
	. join '', map { char($_) } qw(a α ب ا), "\x{94d}", 'क';

sub forbids { my ($rule, $before) = @_; return lgr($letters, ($before // '') . qq{<rule name="r">$rule</rule><action disp="invalid" match="r"/>}) }

my ($low, $middle) = ('<class from-tag="low"/>', '<class>00E2-00E3</class>');

takes('union', forbids("<union>$low$middle</union>"), 'ä å', 'à â ã');
takes('intersection', forbids("<intersection>$low$middle</intersection>"), 'à ã ä', 'â');
takes('difference', forbids("<difference>$low$middle</difference>"), 'â ã', 'à á');
takes('symmetric difference', forbids("<symmetric-difference>$low$middle</symmetric-difference>"), 'â ä', 'à ã');
takes('complement, by-ref', forbids('<class by-ref="c"/>', qq{<complement name="c">$low</complement>}), 'àá', 'àa ã');
takes($_->[0], forbids(qq{<class property="$_->[0]"/>}), @$_[ 1, 2 ])
	for [qw(sc:Grek à α)], [qw(gc:Lo à क)], [ 'ccc:9', 'क', "क\x{94d}" ], [qw(jt:D ا ب)], [qw(bc:AL à ا)],
	[ 'InSC:Virama', 'क', "क\x{94d}" ];

takes('the longest sequence whose context holds', lgr(char('à') . char('àá', { when => 'first' }) . char('àáâ') . char('ã'),
	'<rule name="first"><look-behind><start/></look-behind><anchor/></rule>'), 'àá àáã ãàáâ àà', 'á ãàá àâ');

my $typed = char('à', [ 'à', type => 'one' ]) . char('á', [ 'á', type => 'two' ]) . char('â');

takes($_->[0], lgr($typed, qq{<action disp="blocked" $_->[0]="one"/>}), @$_[ 1, 2 ])
	for [ 'any-variant', 'á â', 'à àá àâ' ], [ 'all-variants', 'â àá', 'à àâ' ], [ 'only-variants', 'â àá àâ', 'à' ];
takes('the first action decides', lgr($typed, '<action disp="allocatable" any-variant="one"/><action disp="invalid"/>'),
	'àá', 'á');
takes('default actions', lgr(join '', map { char($_->[0], [ $_->[0], type => $_->[1] ]) } [qw(à invalid)],
	[qw(á blocked)], [qw(â allocatable)]), 'â', 'à á âá');

subtest 'hostile rules' => sub {
	my $long = 'à' x 50;
	my $nested = '<char cp="00E0"/>';
	my $doubled = '<rule name="d0"><any count="0:1"/></rule>';

	$nested = qq{<rule count="0+">$nested</rule>} for 1 .. 40;
	$doubled .= qq{<rule name="d$_"><choice>} . (qq{<rule by-ref="d@{[ $_ - 1 ]}"/>} x 2) . '</choice></rule>' for 1 .. 200;

	takes('nested counts', forbids(qq{<start/>$nested<char cp="00E1"/>}), $long, "${long}á");
	takes('references that double', forbids('<rule by-ref="d200"/><char cp="00E1"/>', $doubled), $long, "${long}á");

	add_table($t, example => 'x', forbids('<rule count="0+"><rule count="60"><any count="0+"/></rule></rule>' x 500));
	is(reason($x, $long), 'Too complex for the IDN table', 'what is merely huge runs out of steps');
};

my @alphabet = qw(à á â);

# As XML and as a regular expression.
sub random_pattern {
	my ($depth) = @_;
	my ($count, $quantifier) = @{ pick(([ undef, '' ]) x 3, [ '0+', '*' ], [ '2+', '{2,}' ], [ 2, '{2}' ], [ '0:2', '{0,2}' ]) };
	my %count = defined $count ? (count => $count) : ();
	my $word = join '', map { pick(@alphabet) } 0 .. rand 2;
	my $kind = pick(qw(any char char class), $depth ? qw(rule rule choice choice) : ());

	return [ element(any => \%count), ".$quantifier" ] if $kind eq 'any';
	return [ element(char => { cp => points($word), %count }), "(?:$word)$quantifier" ] if $kind eq 'char';
	return [ element(class => \%count, points($word)), "[$word]$quantifier" ] if $kind eq 'class';

	my @parts = map { random_pattern($depth - 1) } 1, 2;

	return [ element($kind => \%count, map { $_->[0] } @parts),
		'(?:' . join($kind eq 'rule' ? '' : '|', map { $_->[1] } @parts) . ")$quantifier" ];
}

my @words = map { glob "{@{[ join ',', qw(0 1 2) ]}}" x $_ } 1 .. 4;

s/(\d)/$alphabet[$1]/g for @words;

subtest 'random rules' => sub {
	for (1 .. 20) {
		my ($whole, $behind, $ahead) = map { random_pattern(2) } 1 .. 3;
		my $valid = sub {
			my ($word) = @_;

			return $word !~ /^$whole->[1]$/ && !any {
				substr($word, $_, 1) eq 'â' && substr($word, 0, $_) =~ /$behind->[1]$/ && substr($word, $_ + 1) =~ /^$ahead->[1]/;
			} 0 .. length($word) - 1;
		};

		takes('as a regular expression', lgr(char('à') . char('á') . char('â', { 'not-when' => 'c' }),
			qq{<rule name="w"><start/>$whole->[0]<end/></rule><action disp="invalid" match="w"/>}
				. qq{<rule name="c"><look-behind>$behind->[0]</look-behind><anchor/><look-ahead>$ahead->[0]</look-ahead></rule>}),
			join(' ', grep { $valid->($_) } @words), join ' ', grep { !$valid->($_) } @words);
	}
};

# RFC 7940 8.2: every way to cut it up, and every variant of each piece.
sub variants_of {
	my ($word, @pairs) = @_;

	return '' if $word eq '';

	return map {
		my ($from, $to) = @$_;

		index($word, $from) == 0 ? map {"$to$_"} variants_of(substr($word, length $from), @pairs) : ();
	} [ (substr $word, 0, 1) x 2 ], @pairs;
}

subtest 'random variants' => sub {
	for (1 .. 15) {
		my @pairs = map { [ map { pick(@words[ 0 .. 11 ]) } 1, 2 ] } 1, 2;
		my $word = $pairs[0][0] . pick(@words[ 0 .. 11 ]) . $pairs[1][0];
		my %variants = map { $_ => 1 } variants_of($word, map { ($_, [ reverse @$_ ]) } @pairs);

		add_table($t, example => 'x', join '', "00E0..00E5\n", map { points($_->[0]) . '|' . points($_->[1]) . "\n" } @pairs);
		create($x, $word)->expect(1000);
		is(join('', available(keys %variants, "${word}ä")), '0' x keys(%variants) . 1, 'all that a listing gives are blocked');
		$x->domain(delete => a_name($word))->expect(1000);
	}
};

subtest 'variants that are special' => sub {
	add_table($t, example => 'x', lgr(char('à', '') . char('', [ 'à', type => 'invalid' ]) . char('b') . char('c')
		. char('á', [ 'c', when => 'never' ], [ 'c', 'not-when' => 'always' ]) . char('â', [ 'c', type => 'invalid' ])
		. char('ã', [ 'c', when => 'always' ]),
		'<rule name="never"><start/><end/></rule><rule name="always"><start/><any count="0+"/><end/></rule>'));
	create($x, 'bc')->expect(1000);
	is(join('', available(qw(bàcà bá bâ bã))), '0110', 'null, switched off, invalid, switched on');
};

$t->finish;
