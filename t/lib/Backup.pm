package Backup;

# A repository with something of everything, and the means to copy one.

use strict;
use warnings;

use Exporter qw(import);
use File::Copy qw(copy);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);
use Test::Nginx::EPP::Redis;

use Harness;
use Lifecycle qw(priced restore_report restore_request);
use Networks qw(delegation ds link_to made organization);
use SecDNS qw(ds_data secdns_create);

our @EXPORT_OK = qw(contents fill half_load redis_from vacant_twin);

sub _fill_domains {
	my ($t, $x, $y) = @_;
	my $create = sub { $x->domain(create => @_)->expect(1000, 1001) };

	$x->contact(create => 'owner', contact_data(type => 'loc', name => "Zo\x{eb} \x{10c}ech", password => 'contact secret'),
		element('contact:disclose', { flag => 0 }, '<contact:name type="loc"/><contact:email/>'))->expect(1000);
	$x->host(create => 'ns.example.net')->expect(1000);
	$create->("$_.example", auth_info('domain')) for qw(moving moved gone back);
	$create->('full.example', name_servers('ns.example.net'), element('domain:registrant', 'owner'),
		element('domain:contact', { type => 'tech' }, 'owner'), auth_info(domain => 'domain secret'),
		secdns_create(ds_data()));
	$x->host(create => 'ns.full.example', addresses(qw(192.0.2.1 2001:db8::1)))->expect(1000);
	$x->domain(update => 'full.example', element('domain:add', name_servers('ns.full.example'),
		element('domain:status', { s => 'clientDeleteProhibited', lang => 'nl' }, 'Niet wissen')),
		{ extension => element('ttl:update', element('ttl:ttl', { for => 'NS' }, 7200)) })->expect(1000);

	$t->ctl(qw(clock advance 6d));
	$x->domain(delete => "$_.example")->expect(1001) for qw(gone back);
	restore_request($x, 'back.example')->expect(1000);
	restore_report($x, 'back.example')->expect(1000);
	$y->domain(transfer => "$_.example", auth_info('domain'), { op => 'request' })->expect(1001) for qw(moving moved);
	$x->domain(transfer => 'moved.example', { op => 'approve' })->expect(1000);
	$t->ctl(qw(status add domain full.example serverUpdateProhibited));

	$create->("$_.held", auth_info('domain')) for qw(new changing);
	$t->ctl(qw(review approve domain changing.held));
	$x->domain(update => 'changing.held', element('domain:chg', auth_info(domain => 'held secret')))->expect(1001);

	return;
}

# Returns the token of nic.example.
sub fill {
	my ($t) = @_;

	$t->ctl(qw(zone add), @$_) for priced('example'), [ held => 'review=create,update', 'price-create=1' ];
	$t->ctl(qw(pool add 10.0.0.0/8));
	$t->ctl(qw(registrar deposit), $_, 500) for qw(ClientX ClientY);
	$t->ctl(qw(reserved load example), write_file($t->path('list'), join "\n", 'nic', map {"r$_"} 1 .. 30));
	$t->ctl(qw(premium load example), write_file($t->path('list'), "name,create,renew\ngold,100,80\n"));

	my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

	_fill_domains($t, $x, $y);
	organization($x, 'org');
	made($x, '10.1.0.0/16', 'org', 'allocation', link_to('org-a', 'tech'));
	made($x, '10.1.0.0/16', 'org', 'assignment', delegation('10.1.2.0/24', qw(a.example.net b.example.net)),
		ds('10.1.2.0/24', 7));

	$t->ctl(qw(set secure-authinfo=on));
	$x->contact(create => 'hashed', contact_data())->expect(1000);
	$t->ctl(qw(set secure-authinfo=off));
	$t->ctl(qw(zone export example));
	$t->ctl(qw(zone export 1.10.in-addr.arpa));

	return $t->ctl_json(qw(token issue nic.example --registrar ClientX))->{token};
}

# A harness with the same key file, certificates and passwords, before another Redis. nginx is not started.
sub vacant_twin {
	my ($t, %options) = @_;

	return Harness->new(registry => bless { %{ $t->registry }, %options,
		redis => $options{redis} // Test::Nginx::EPP::Redis->new }, ref $t->registry);
}

# Starts the load of a file with the domains d1.example and so on, and stops it when it has stored that one.
sub half_load {
	my ($t, @arguments) = @_;
	my $load = Test::Nginx::EPP::Process->start([ Harness->build . '/eppctl', load => @arguments ],
		env => $t->registry->environment);

	1 while !$t->redis->command(EXISTS => '{TEST}domain:d1.example') && $load->is_running;
	$load->signal('STOP');

	return $load;
}

sub redis_from {
	my ($snapshot) = @_;
	my $redis = Test::Nginx::EPP::Redis->new;

	$redis->stop;
	copy($snapshot, $redis->dir . '/dump.rdb');

	return $redis->start;
}

# The lines of a dump, but for those that say when it was made or loaded, and the counts that workers write later.
sub contents {
	my ($dump) = @_;

	return [ grep { !/^\{"(?:dump|end|activity)"|"action":"load"/ } split /\n/, $dump ];
}

1;
