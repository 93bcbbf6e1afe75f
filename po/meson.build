# scripts/update-po keeps the template, POTFILES and LINGUAS current.
catalogues = []
if msgfmt.found()
  catalogues = import('i18n').gettext(meson.project_name(), preset: 'glib')[0]
endif
