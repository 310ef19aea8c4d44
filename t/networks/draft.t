#!/usr/bin/perl

# The commands that draft-neves-epp-ipnetwork-01 gives as examples, with their values and their layout.

use strict;
use warnings;

use Test::More;

use Harness;
use Networks qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;

$t->ctl(qw(pool add 192.168.0.0/16));

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

organization($x, $_) for qw(BR-ABC-LACNIC BR-DEF-LACNIC);
$x->contact(create => $_, contact_data())->expect(1000) for qw(ABC123 AAA1);

my $parent = made($x, '192.168.0.0/16', 'BR-ABC-LACNIC', 'allocation');
my $roid = made($x, '192.168.0.0/20', 'BR-ABC-LACNIC', 'allocation');
my $child = made($x, '192.168.0.0/24', 'BR-DEF-LACNIC');

# The draft puts each element on a line of its own, and names a schema.
sub example {
	my ($session, $verb, $op, @content) = @_;
	my %schema = ('xmlns:xsi' => 'http://www.w3.org/2001/XMLSchema-instance',
		'xsi:schemaLocation' => 'urn:ietf:params:xml:ns:ipnetwork-1.0 ipnetwork-1.0.xsd');
	my $body = element($verb, $op ? { op => $op } : (), net($verb, \%schema, @content));

	return $session->run($body =~ s/></>\n  </gr, cltrid => 'ABC-12345');
}

is(example($x, check => '', ip_range('192.168.0.0/24'))->text('ipnetwork:reason'), 'In use', '3.1.1 check');

is_deeply([ example($x, info => '', ip_range('192.168.0.0/20'), net(roid => $roid))->texts('ipnetwork:roid') ],
	[ $roid, $parent, $child ], '3.1.2 info');

my $created = example($x, create => '', ip_range('192.168.16.0/20'), net(organization => 'BR-ABC-LACNIC'),
	net(allocType => 'assignment'), link_to(ABC123 => 'admin'),
	delegation('192.168.16.0/23', qw(a.example.com b.example.com)));

is(ranges($created, 'creData'), '192.168.16.0-192.168.31.255', '3.2.1 create');
is(example($x, delete => '', net(roid => $child))->code, 1000, '3.2.2 delete');

my ($year, $day) = info($x, '192.168.0.0/16')->text('ipnetwork:exDate') =~ /^(\d+)(.*)T/;

is(substr(example($x, renew => '', net(roid => $parent), net(curExpDate => "\n  $year${day}T00:00:00.0Z\n "),
	net(period => { unit => 'y' }, 3))->text('ipnetwork:exDate'), 0, 4), $year + 3, '3.2.3 renew');

is(example($y, transfer => 'request', net(roid => $parent))->code, 1001, '3.2.4 transfer');
is(example($y, transfer => 'query', net(roid => $parent))->text('ipnetwork:trStatus'), 'pending', '3.1.3 transfer query');

example($x, update => '', net(roid => $roid), net(add => link_to(AAA1 => 'tech')),
	net(chg => net(organization => 'BR-DEF-LACNIC'), net(allocType => 'assignment')))->expect(1000);
is(join(' ', info($x, '192.168.0.0/20')->texts('ipnetwork:ipRangeInfo/*[position() > 1 and position() < 5]')),
	'assignment BR-DEF-LACNIC AAA1', '3.2.5 update');

$t->finish;
