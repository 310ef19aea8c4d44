#!/usr/bin/perl

# xmlsec shares libxml2's global state with nginx's XSLT module, and must leave it as it was.

use strict;
use warnings;

use HTTP::Tiny;
use Test::More;

use Harness;
use Launch qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $modules = $ENV{TEST_NGINX_MODULES} // '/usr/lib/nginx/modules';
my $t = Harness->new(
	settings => ['launch=on'],
	zones    => [ [qw(example phases=sunrise)] ],
	workers  => 1,
	main     => "load_module $modules/ngx_http_xslt_filter_module.so;",
	http     => 'server { listen 127.0.0.1:%%PORT_1%%; default_type text/xml; '
		. 'location / { xslt_stylesheet %%TESTDIR%%/page.xsl; return 200 "<a/>"; } }',
);
my $tmch = Launch->new->load_into($t);

write_file($t->path('entity'), 'from an entity');
write_file($t->path('data.xml'), '<!DOCTYPE b [<!ENTITY e SYSTEM "entity">]><b>&e;</b>');
write_file($t->path('page.xsl'), <<'END');
<stylesheet version="1.0" xmlns="http://www.w3.org/1999/XSL/Transform">
  <output method="text"/>
  <template match="/"><value-of select="document('data.xml')"/></template>
</stylesheet>
END
$t->run;

sub page { return HTTP::Tiny->new(no_proxy => '127.0.0.1')->get('http://127.0.0.1:' . $t->port(1) . '/')->{content} }

my $x = $t->session('ClientX');
my $mark = encoded($tmch->mark([qw(a b)]));

is(page(), 'from an entity', 'a page before the first mark');
is(launch_create($x, 'a.example', sunrise => $mark)->code, 1000, 'a mark');
is(page(), 'from an entity', 'and the same page after it');
is(launch_create($x, 'b.example', sunrise => $mark)->code, 1000, 'and a mark after that');

$t->finish;
