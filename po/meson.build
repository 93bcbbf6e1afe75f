# scripts/update-po keeps the template, POTFILES and LINGUAS current.
if import('fs').read('LINGUAS').strip() != ''
  import('i18n').gettext(meson.project_name(), preset: 'glib')
endif
