#!/usr/bin/perl

# DNSSEC data (RFC 5910), by both interfaces.

use strict;
use warnings;

use MIME::Base64 qw(encode_base64);
use Test::More;

use Harness;
use SecDNS qw(ds_data key_data secdns_create secdns_update);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(capture write_file);

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

$x->host(create => 'ns.example.net')->expect(1000);

sub create {
	my ($name, @records) = @_;

	return $x->domain(create => $name, name_servers('ns.example.net'), auth_info('domain'),
		secdns_create(@records));
}

sub update { my ($name, %parts) = @_; return $x->domain(update => $name, secdns_update(%parts)) }
sub tags   { my ($name) = @_; return join ' ', $x->domain(info => $name)->texts('secDNS:keyTag') }

sub published {
	my ($name) = @_;

	return [ $t->ctl(qw(zone export example)) =~ /^\Q$name\E\.\s.*\sDS\s+(.*)$/mg ];
}

# The DS record that BIND makes of a key.
sub ds_by_bind {
	my ($name, $algorithm, $key, $digest) = @_;
	my $file = write_file($t->path('keys'), "$name. 3600 IN DNSKEY 257 3 $algorithm $key\n");
	my $done = capture([ 'dnssec-dsfromkey', '-a', $digest, '-f', $file, $name ]);

	return $done->{stdout} =~ /\sDS\s+(.*)/ ? $1 : BAIL_OUT("dnssec-dsfromkey: $done->{stderr}");
}

srand 5910;

sub random_key { my ($size) = @_; return encode_base64(pack('C*', map { rand 256 } 1 .. $size), '') }

my $all = element('secDNS:all', 'true');

subtest 'DS interface' => sub {
	is(create('a.example', ds_data(keyTag => 1, digest => 'ab' x 32))->code, 1000, 'create');
	is($y->domain(info => 'a.example')->text('secDNS:digest'), 'AB' x 32, 'anybody sees it');
	is_deeply(published('a.example'), [ '1 16 2 ' . 'AB' x 32 ], 'zone file');
	is($t->ctl_json(qw(domain show a.example))->{domain}{ds}[0]{key_tag}, 1, 'eppctl');

	is(update('a.example', add => ds_data(keyTag => 1))->code, 2306, 'add twice');
	is(update('a.example', rem => ds_data(keyTag => 2))->code, 2306, 'remove what is not there');
	is(update('a.example', rem => ds_data(keyTag => 1), add => ds_data(keyTag => 1) . ds_data(keyTag => 0))
		->code, 1000, 'removals come first');
	update('a.example', rem => element('secDNS:all', 'false'))->expect(1000);
	is(tags('a.example'), '1 0', 'all=false does nothing');
	update('a.example', rem => $all, add => ds_data(alg => 123))->expect(2306);
	is(tags('a.example'), '1 0', 'nor does a refused update');
	update('a.example', rem => $all, add => ds_data(keyTag => 3))->expect(1000);
	is(tags('a.example'), '3', 'replace all');
	is($y->domain(update => 'a.example', secdns_update(rem => $all))->code, 2201, 'only the sponsor');

	$t->ctl(qw(status add domain a.example serverHold));
	is_deeply(published('a.example'), [], 'no DS without a delegation');
};

subtest 'refusals' => sub {
	for (
		[ 2306, 'algorithm', ds_data(alg => 5) ],
		[ 2306, 'digest type', ds_data(digestType => 1, digest => 'AB' x 20) ],
		[ 2306, 'unknown digest type', ds_data(digestType => 3) ],
		[ 2005, 'short digest', ds_data(digest => 'AB' x 31) ],
		[ 2005, 'SHA-256 as SHA-384', ds_data(digestType => 4) ],
		[ 2005, 'no digest, with a key', ds_data(digest => '', key => key_data()) ],
		[ 2306, 'other interface', key_data() ],
		[ 2306, 'nine records', map { ds_data(keyTag => $_) } 1 .. 9 ],
		[ 2102, 'maxSigLife', element('secDNS:maxSigLife', 604_800), ds_data() ],
	) {
		my ($code, $name, @records) = @$_;

		is(create('b.example', @records)->code, $code, $name);
	}

	is(create('b.example', ds_data(alg => 5))->reason, 'This registry accepts only: 8 10 13 14 15 16', 'reason');
	is(update('a.example')->code, 2003, 'empty update');
	is(update('a.example', chg => element('secDNS:maxSigLife', 1))->code, 2102, 'change of maxSigLife');
	is($x->domain(update => 'a.example', { extension => element('secDNS:update', { urgent => 1 },
		element('secDNS:rem', $all)) })->code, 2102, 'urgent');
	is($x->host(create => 'b.example.net', secdns_create(ds_data()))->code, 2103, 'on a host');
	is($x->domain(update => 'a.example', secdns_create(ds_data()))->code, 2103, 'create in an update');

	$t->ctl('set', 'secdns-algorithms=5,13,16', 'secdns-digests=1,4');
	is(create('b.example', ds_data(alg => 5, digestType => 1, digest => 'AB' x 20))->code, 1000, 'as set');
	$t->ctl(qw(set secdns-algorithms= secdns-digests=));
	is(update('b.example', rem => ds_data(alg => 5, digestType => 1, digest => 'AB' x 20))->code, 1000,
		'what is no longer accepted can be removed');
};

subtest 'a DS record is checked against its key' => sub {
	my $key = random_key(64);
	my %ds = (key => key_data(alg => 13, pubKey => $key));

	@ds{qw(keyTag alg digestType digest)} = split ' ', ds_by_bind('c.example', 13, $key, 'SHA-384');

	is(create('d.example', ds_data(%ds))->code, 2306, 'for another name');
	is(create('c.example', ds_data(%ds, keyTag => $ds{keyTag} ^ 1))->code, 2306, 'wrong tag');
	is(create('c.example', ds_data(%ds))->code, 1000, 'right');
	is($x->domain(info => 'c.example')->text('secDNS:dsData/secDNS:keyData/secDNS:pubKey'), $key, 'kept');
};

subtest 'locks and review' => sub {
	my $lock = statuses(domain => 'clientUpdateProhibited');

	$x->domain(update => 'b.example', element('domain:add', $lock))->expect(1000);
	is($x->domain(update => 'b.example', element('domain:rem', $lock), secdns_update(rem => $all))->code,
		2304, 'an unlock changes nothing else');
	$x->domain(update => 'b.example', element('domain:rem', $lock))->expect(1000);

	$t->ctl(qw(zone set example review=update));
	update('b.example', add => ds_data(keyTag => 7))->expect(1001);
	is(tags('b.example'), '', 'held');
	$t->ctl(@$_) for [qw(set secdns=off)], [qw(review approve domain b.example)], [qw(set secdns=on)];
	is(tags('b.example'), '7', 'approved, even while the extension is off');
	$t->ctl(qw(zone set example review=));
};

subtest 'key interface' => sub {
	$t->ctl(qw(set secdns-interface=key));

	for ([ 8, 260 ], [ 13, 64 ], [ 14, 96 ], [ 15, 32 ], [ 16, 57 ]) {
		my ($algorithm, $key) = ($_->[0], random_key($_->[1]));
		my $name = "key$algorithm.example";

		create(uc $name, key_data(alg => $algorithm, pubKey => $key =~ s/(.{20})/$1\n /gr))->expect(1000);
		is($x->domain(info => $name)->text('secDNS:infData/secDNS:keyData/secDNS:pubKey'), $key, 'info');
		is_deeply(published($name), [ ds_by_bind($name, $algorithm, $key, 'SHA-256') ],
			"algorithm $algorithm gives the DS of dnssec-dsfromkey");
	}

	is(create('e.example', ds_data())->code, 2306, 'other interface');
	is(create('e.example', key_data(pubKey => 'AAAA!!!!'))->code, 2005, 'not base64');
	is(create('e.example', key_data(pubKey => random_key(1025)))->code, 2306, 'too long');
	is(create('e.example', key_data(), key_data())->code, 2306, 'twice');
	create('e.example', key_data())->expect(1000);
	is(update('e.example', rem => key_data())->code, 1000, 'remove');
	is($x->domain(info => 'e.example')->count('secDNS:infData'), 0, 'gone');

	is(tags('b.example'), '7', 'a record from before is shown as it is');
	update('b.example', rem => $all, add => key_data())->expect(1000);
	is($x->domain(info => 'b.example')->count('secDNS:infData/secDNS:keyData'), 1, 'until it is replaced');
};

$t->ctl(qw(set secdns=off));
is(update('b.example', rem => $all)->code, 2103, 'off: no change');
is_deeply(published('b.example'), [], 'off: not published');

$t->finish;
