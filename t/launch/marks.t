#!/usr/bin/perl

# Signed marks in sunrise: the seven checks of RFC 9361 5.2.2, and the clearinghouse's files.

use strict;
use warnings;

use Test::More;

use Harness;
use Launch qw(:all);
use Lifecycle qw(advance create);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file write_file);

my $t = Harness->new(settings => ['launch=on'], zones => [ [qw(example phases=sunrise)] ])->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
my $tmch = Launch->new;

sub verdict {
	my ($label, @marks) = @_;
	my $response = launch_create($x, "$label.example", sunrise => @marks);

	return join ' ', $response->code, $response->reason // ();
}

sub refused_file {
	my ($kind, $path) = @_;

	return $t->try_ctl(qw(tmch load), $kind, $path)->{stderr};
}

sub warnings { return join "\n", map { $_->{detail} } grep { $_->{check} eq 'launch' } @{ $t->ctl_json('doctor') } }

my $mark = $tmch->mark([qw(brand Two three four xn--caf-dma)]);

like(verdict(brand => encoded($mark)), qr/^2306 .*yet to load/, 'no mark passes without the files');
like(warnings(), qr/tmch load ca .*tmch load crl .*tmch load smdrl /s, 'and doctor says so');
like(refused_file(crl => $tmch->path('crl')), qr/CA first/, 'a CRL needs its CA');
like(refused_file(ca => $tmch->path($_)), qr/no certificate of a CA/, "$_ is no CA") for qw(good crl conf);
$t->ctl(qw(tmch load ca), $tmch->path('other'));
like(refused_file(crl => $tmch->path('crl')), qr/not signed by the CA/, "another CA's CRL");
like(refused_file(smdrl => $tmch->dnl('a')), qr/2.*expected the header smd-id/, 'the wrong list');
like(refused_file(smdrl => write_file($t->path('cut'), read_file($tmch->smdrl('1-1')) . "2-1,2030-0")),
	qr/4.*expected a time/, 'a list that is cut short');

$tmch->load_into($t);
like(warnings(), qr/fresh/, 'all is loaded');
is(join(' ', map {"$_->{file} $_->{entries}"} @{ $t->ctl_json(qw(tmch show)) }), 'ca 1 crl 1 smdrl 1 dnl 0', 'tmch show');

is(create($x, 'brand.example')->code, 2003, 'a plain create');
like(verdict('brand'), qr/^2003/, 'no mark');
like(verdict(brand => element('launch:codeMark', element('launch:code', 'ABC'))), qr/^2102/, 'a code');
like(verdict(brand => (encoded($mark)) x 2), qr/^2306 .*one mark/, 'two marks');

my $year = 365 * DAY;
my $wrapped = $mark =~ s/id="_mark"/id="_outer"/r =~ s/>brand</>victim</r
	=~ s{(?=</ds:Signature>)}{'<ds:Object>' . $mark =~ s/ id="_mark"/ id="_mark" Id="_mark"/r . '</ds:Object>'}er;

for my $case (
	[ '1: another CA', qr/not signed by the clearinghouse/, $tmch->mark('brand', validator => 'stranger') ],
	[ '3: a revoked certificate', qr/certificate has been revoked/, $tmch->mark('brand', validator => 'revoked') ],
	[ '4: a changed label', qr/signature is not valid/, $tmch->mark('other') =~ s/>other</>brand</r ],
	[ '4: changed white space', qr/signature is not valid/, $mark =~ s/Street 1 /Street 1/r ],
	[ '4: no signature', qr/no signature/, $mark =~ s{<ds:Signature .*</ds:Signature>}{}sr ],
	[ '4: only the key is signed', qr/signature is not valid/, $tmch->mark('brand', only_key => 1) ],
	[ '4: an XPointer', qr/signature is not valid/, $tmch->mark('brand', uri => '#xpointer(/)') ],
	[ '5: expired', qr/mark has expired/, $tmch->mark('brand', from => time - $year, until => time - 9) ],
	[ '5: early', qr/not yet valid/, $tmch->mark('brand', from => time + DAY) ],
	[ '6: revoked', qr/mark has been revoked/, $tmch->mark('brand', id => '666-1') ],
	[ '7: another label', qr/no label/, $tmch->mark('brands') ],
	[ '7: no label', qr/no label/, $tmch->mark([]) ],
	[ '7: a label cut by a comment', qr/no label/, $tmch->mark('brandy') =~ s/>brandy</>brand<!---->y</r ],
	[ '6: an id cut by a comment', qr/been revoked/, $tmch->mark('brand', id => '666-1') =~ s/>666-/>6<!---->66-/r ],
) {
	my ($name, $reason, $bad) = @$case;

	like(verdict(brand => encoded($bad)), qr/^2306 .*$reason/, $name);
}

like(verdict(victim => encoded($wrapped)), qr/^2306/, 'a good mark inside a forged one');

# This file is just what the reference has signed, so only not opening it refuses the mark.
my $outside = $t->path('outside.xml');
my $pointing = $tmch->mark('brand', uri => "file://$outside");

write_file($outside, $pointing =~ s{<ds:Signature .*</ds:Signature>}{}sr);
like(verdict(brand => encoded($pointing)), qr/^2306 .*not valid/, 'a reference to a file');
like(verdict(brand => encoded(qq{<!DOCTYPE a SYSTEM "file://$outside">$mark})), qr/^2005 .*DOCTYPE/, 'a DOCTYPE');
like(verdict(brand => encoded($_)), qr/^2005/, 'no mark at all') for '<a/>', "\0\1\2", '';
like(verdict(brand => element('smd:encodedSignedMark', '-----BEGIN')), qr/^2005 .*base64/, 'no base64');
like(verdict(brand => element('smd:encodedSignedMark', { encoding => 'hex' }, 'AB')), qr/^2102/, 'hexadecimal');

utf8::decode(my $inline = $mark);
is(verdict(brand => encoded($mark)), 1000, 'an encoded mark');
is(verdict(two => $inline), 1000, 'an inline one, whatever the case of its label');
is(verdict('xn--caf-dma' => encoded(qq{<?xml version="1.0" encoding="UTF-8"?>\n$mark})), 1000, 'an IDN');
like(verdict(brand => encoded($mark)), qr/^2302/, 'first come, first served');

sub launch_info {
	my ($session, $phase, @attributes) = @_;

	return $session->domain(info => 'brand.example', { extension => launch(info => $phase, @attributes) });
}

is(launch_info($x, sunrise => { includeMark => 'true' })->text('mark:markName'), " Caf\x{e9} & Co\r\n", 'info has the mark');
is(launch_info($x, 'sunrise')->count('launch:infData/*'), 1, 'but only if it is asked for');
is(launch_info($x, 'claims')->code, 2306, 'the wrong phase');
is(launch_info($y, sunrise => { includeMark => 1 })->code, 2201, 'and only for those who may see all');

my $brief = encoded($tmch->mark([qw(early late)], validator => 'brief'));

is(verdict(early => $brief), 1000, 'a certificate in its dates');
advance($t, '8d');
like(verdict(late => $brief), qr/^2306 .*certificate.*expired/, '2: and after them');

like(warnings(), qr/crl has been stale.*smdrl has been stale.*not confirmed: 4/s, 'doctor warns of what is stale');
is(verdict(three => encoded($mark)), 1000, 'a stale CRL refuses no good mark');
like(verdict(a => encoded($tmch->mark('a', validator => 'revoked'))), qr/revoked/, 'and still applies');

$t->ctl(qw(tmch load smdrl), $tmch->smdrl('1-1'));
like(verdict(four => encoded($mark)), qr/mark has been revoked/, 'a new list applies at once');
$t->ctl(qw(tmch load ca), $tmch->path('other'));
like(verdict(a => encoded($tmch->mark('a', validator => 'stranger'))), qr/yet to load/, 'a new CA needs its own CRL');

$t->finish;
