#!/usr/bin/perl

# A registration from beginning to end, by an unchanged public client.

use strict;
use warnings;

use Net::EPP;
use Net::EPP::Simple;
use Test::More;

use Harness;

my $t = Harness->new->run;

sub connect_as {
	my ($id) = @_;
	my $pem = $t->registry->path("$id.pem");

	# Later releases refuse the option that skips the user's own configuration.
	return Net::EPP::Simple->new(host => 'localhost', port => $t->port, user => $id,
		pass => $t->registry->password($id), cert => $pem, key => $pem, timeout => 60,
		verify => 1, ca_file => $t->registry->path('ca.pem'),
		Net::EPP->VERSION < 0.23 ? (load_config => 0) : ())
		// die "cannot log in: $Net::EPP::Simple::Error\n";
}

sub done {
	my ($result, $what) = @_;

	return ok($result, $what) || diag $Net::EPP::Simple::Error;
}

# The client warns about its own optional arguments.
local $SIG{__WARN__} = sub { diag @_ if $_[0] !~ m{uninitialized .*/Net/EPP/} };

my ($x, $y) = map { connect_as($_) } qw(ClientX ClientY);

done($x->ping, 'ping');
is($x->check_contact('owner'), 1, 'check_contact');
done($x->create_contact({ id => 'owner', voice => '+44.1130000000', fax => '', email => 'a@example.net',
	authInfo => 'contact-pw', postalInfo => { int => { name => 'A Holder', org => 'Mills',
		addr => { street => ['3 Mill Lane'], city => 'Leeds', sp => '', pc => '', cc => 'GB' } } } }),
	'create_contact');
done($x->update_contact({ id => 'owner', chg => { email => 'b@example.net' } }), 'update_contact');
is($x->contact_info('owner')->{email}, 'b@example.net', 'contact_info');

done($x->create_host({ name => 'ns.example.net', addrs => [] }), 'create_host');
is($x->check_host('ns.example.net'), 0, 'check_host');

is($x->check_domain('a.example'), 1, 'check_domain');
done($x->create_domain({ name => 'a.example', period => 2, registrant => 'owner', authInfo => 'domain-pw',
	contacts => { tech => 'owner' }, ns => ['ns.example.net'] }), 'create_domain');
done($x->create_domain({ name => 'b.example', authInfo => 'domain-pw' }), 'with only what is needed');
is($x->check_domain('a.example'), 0, 'it is taken');

done($x->create_host({ name => 'ns.a.example', addrs => [ { ip => '192.0.2.1', version => 'v4' } ] }), 'glue');
done($x->update_host({ name => 'ns.a.example', add => { addrs => [ { ip => '2001:db8::1', version => 'v6' } ] } }),
	'update_host');
done($x->update_host({ name => 'ns.a.example', chg => { name => 'ns1.a.example' } }), 'rename');
is(join(' ', map { $_->{addr} } @{ $x->host_info('ns1.a.example')->{addrs} }), '192.0.2.1 2001:db8::1',
	'host_info');

done($x->update_domain({ name => 'a.example', rem => { ns => ['ns.example.net'] },
	add => { ns => ['ns1.a.example'], status => ['clientUpdateProhibited'] } }), 'update_domain');
$x->update_domain({ name => 'a.example', chg => { authInfo => 'other-pw' } });
is($Net::EPP::Simple::Code, 2304, 'a refusal reaches the caller');
done($x->update_domain({ name => 'a.example', rem => { status => ['clientUpdateProhibited'] } }), 'unlock');

my $info = $x->domain_info('a.example');

is_deeply([ @$info{qw(registrant contacts ns hosts status authInfo)} ],
	[ 'owner', { tech => 'owner' }, ['ns1.a.example'], ['ns1.a.example'], ['ok'], 'domain-pw' ], 'domain_info');
done($x->renew_domain({ name => 'a.example', period => 1, cur_exp_date => substr $info->{exDate}, 0, 10 }),
	'renew_domain');

is($y->domain_transfer_request('a.example', 'domain-pw', 0)->{trStatus}, 'pending', 'domain_transfer_request');
is($x->domain_transfer_query('a.example')->{reID}, 'ClientY', 'domain_transfer_query');

my $message = $x->request(Net::EPP::Frame::Command::Poll::Req->new);
my $ack = Net::EPP::Frame::Command::Poll::Ack->new;

is($message->code, 1301, 'poll');
$ack->setMsgID($message->getElementsByLocalName('msgQ')->shift->getAttribute('id'));
is($x->request($ack)->code, 1000, 'acknowledge');

done($x->domain_transfer_approve('a.example'), 'domain_transfer_approve');
is($y->host_info('ns1.a.example')->{clID}, 'ClientY', 'it has moved, with its host');

done($y->update_domain({ name => 'a.example', rem => { ns => ['ns1.a.example'], contacts => { tech => 'owner' } },
	chg => { registrant => '' } }), 'removing its links');
done($y->delete_host('ns1.a.example'), 'delete_host');
done($x->delete_contact('owner'), 'delete_contact');
done($x->delete_domain('b.example'), 'delete_domain');
done($_->logout, 'logout') for $x, $y;

$t->finish;
