#!/usr/bin/perl

# The formats of tables: what is read, and what is refused by its line.

use strict;
use warnings;
use utf8;

use Encode qw(encode encode_utf8);
use Test::More;

use Harness;
use IDN qw(:all);

my $t = Harness->new(workers => 1)->run;
my $x = $t->session('ClientX');

sub size { return $t->ctl_json(qw(idn list example))->[0]{code_points} }

create($x, 'ss')->expect(1000);

my $list = "# Ours\n\nU+0073   # s\nU+00DF ## ß\nU+00E4\n";
my %same = (
	'a list'                    => [ encode_utf8($list), '' ],
	'from Windows'              => [ encode_utf8("\x{feff}$list") =~ s/\n/\r\n/gr, '' ],
	'in UTF-16'                 => [ encode('UTF-16', $list), '' ],
	'comments in a code page'   => [ encode('latin1', $list), '' ],
	'headings, and bare names'  => [ encode_utf8("Our table\nu+0073 s\nU+00df\tß\n00E4 LATIN SMALL LETTER A WITH DIAERESIS"), '' ],
	'a range'                   => [ "U+0073\nU+00DF..U+00DF\nU+00E4\nU+00E4\n", '' ],
	'RFC 4290'                  => [ "U+0073|U+0073\nU+00DF|U+017F:U+0073-U+0073\t# sharp\nU+00E4\n", 'Variant' ],
	'RFC 3743'                  => [ "Reference 1 Ours\nVersion 1 20260101\n0073(1);0073(1);\n00DF(1);00DF(1);017F(1,2),0073(1) 0073(1)\n00E4(1);;\n", 'Variant' ],
	'its preferred variants'    => [ "U+0073(0);U+0073(0);\nU+00DF(0);U+0073 U+0073(1);\nU+00E4(0);U+00E4(0);\n", 'Variant' ],
	'RFC 7940 in UTF-16'        => [ encode('UTF-16', lgr(char('s') . char('ß', 'ss') . char('ä'))), 'Variant' ],
);

for my $what (sort keys %same) {
	add_table($t, example => 'x', $same{$what}[0]);
	is(join('|', size(), map { reason($x, $_) =~ s/ .*//r } qw(sä ß ö)), "3||$same{$what}[1]|U+00F6", $what);
}

sub rules { my ($rules) = @_; return lgr(char('a'), "$rules\n") }

my @refused = (
	[ '', qr/: it lists no code point/ ],
	[ "U+0061\nU+00G1\n", qr/line 2: .*does not start with a code point/ ],
	[ "U+0061\nsome words\n", qr/line 2/ ],
	[ "U+110000\n", qr/line 1/ ],
	[ "U+0061-U+007A\n", qr/line 1: a hyphen could mean/ ],
	[ "U+007A..U+0061\n", qr/line 1: a range/ ],
	[ "U+0061,U+0062\n", qr/line 1: no code point or separator/ ],
	[ "0061;0062;00G3\n", qr/line 1/ ],
	[ "U+0061\tU+0062\n", qr/line 1: no code point or separator/ ],
	[ "U+0061|U+62\n", qr/line 1/ ],
	[ "U+0061\n\0", qr/line 2: this is not text/ ],
	[ "<lgr>\n<data>", qr/line 2: this is not well-formed/ ],
	[ '<lgr/>', qr/line 1: <lgr>: .*namespace/ ],
	[ '<!DOCTYPE lgr [<!ENTITY e "x">]>' . german(), qr/line 1: a table has no DOCTYPE/ ],
	[ lgr("\n" x 70_000 . '<glyph/>'), qr/line 70003: <glyph>: this element is not implemented/ ],
	[ lgr(char('a', { weight => 1 })), qr/line 3: <char>: the attribute "weight"/ ],
	[ lgr(char('a') . char('a')), qr/line 4: <char>: it is in the repertoire already/ ],
	[ lgr('<char cp="61"/>'), qr/line 3: <char>: "cp" must have/ ],
	[ lgr(char('a', { when => 'r' })), qr/line 3: <char>: the rule "r" is not defined/ ],
	[ rules('<class name="c" property="na:A"/>'), qr/line 6: <class>: the property "na:A" is not implemented/ ],
	[ rules('<class name="c" property="gc:Xx"/>'), qr/line 6: <class>: the property/ ],
	[ rules('<union name="c"><class>0061</class></union>'), qr/line 6: <union>: it needs at least 2/ ],
	[ rules('<rule name="r"><rule by-ref="r"/></rule>'), qr/line 6: <rule>: the rule "r" is not defined/ ],
	[ rules(qq{<rule name="r">\n<back-reference/></rule>}), qr/line 7: <back-reference>: this element/ ],
	[ rules('<rule name="r"><any count="3:2"/></rule>'), qr/line 6: <any>: a count/ ],
	[ rules('<rule name="r"><look-ahead><end/></look-ahead></rule>'), qr/<look-ahead>: it needs an <anchor>/ ],
	[ rules('<rule name="r"><anchor/></rule><action disp="invalid" match="r"/>'), qr/<action>: .*only for a context/ ],
	[ rules('<rule name="r">' . '<any/>' x 5000 . '</rule>'), qr/<any>: the rules have over 4096 parts/ ],
	[ join('', map { sprintf "%04X%s|%04X%2\$s\n", 0x4E00 + $_, ' 00E0' x 30, 0x5400 + $_ } 1 .. 1000),
		qr/sequences are too many or too long/ ],
);

for my $case (@refused) {
	my $done = $t->try_ctl(qw(idn add example x), table_file($t, $case->[0]));

	like("$done->{status} $done->{stderr}", qr/^1 .*$case->[1]/, 'refused');
}

is(size(), 3, 'and the old table stays');

like($t->try_ctl(qw(idn add example x), table_file($t, "00E0 00E1 00E0|00E1 00E0 00E1\n"))->{stderr},
	qr/overlap without end/, 'variants that no rules can capture get a warning');

$t->finish;
