// Package config gathers the settings of a run. A flag overrides the environment (GRCFIND_*), which overrides
// grcfind.yaml in the current folder, which overrides the user's own grcfind.yaml.
package config

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/grcfind/grcfind/internal/spelling"
)

const (
	fileName    = "grcfind.yaml"
	fileVersion = "1"
	// FileFlag names the flag that replaces the search for files by one file.
	FileFlag = "config"
)

// AddFlags gives flags the named settings. Each value is checked as the flag is parsed.
func AddFlags(flags *pflag.FlagSet, names ...string) {
	for _, s := range All {
		if !slices.Contains(names, s.Name) {
			continue
		}
		flag := flags.VarPF(&flagValue{s, s.Default}, s.Name, "", s.Usage)
		if s.Argument == "" {
			flag.NoOptDefVal = "true"
		}
	}
}

// SetDefault changes the default of a setting's flag for one command.
func SetDefault(flags *pflag.FlagSet, name, value string) {
	flag := flags.Lookup(name)
	flag.DefValue, flag.Value.(*flagValue).text = value, value
}

type flagValue struct {
	setting Setting
	text    string
}

func (v *flagValue) String() string { return v.text }

func (v *flagValue) Type() string {
	if v.setting.Argument == "" {
		return "bool"
	}
	return v.setting.Argument
}

func (v *flagValue) Set(text string) error {
	if v.setting.isList && v.text != "" {
		text = v.text + "," + text
	}
	v.text = text
	return v.setting.Apply(&Settings{}, text)
}

// Load returns the settings that flags, the environment and the files give.
func Load(flags *pflag.FlagSet) (Settings, error) {
	layers := viper.New()
	for _, file := range files(flags) {
		values, err := file.read()
		if err != nil {
			return Settings{}, fmt.Errorf("%s: %w", file.path, err)
		}
		if err := layers.MergeConfigMap(values); err != nil {
			return Settings{}, err
		}
	}
	var settings Settings
	for _, s := range All {
		variable := "GRCFIND_" + strings.ToUpper(strings.ReplaceAll(s.Name, "-", "_"))
		layers.MustBindEnv(s.Name, variable)
		layers.SetDefault(s.Name, s.Default)
		if flag := flags.Lookup(s.Name); flag != nil && flag.Changed {
			layers.Set(s.Name, flag.Value.String())
		} else if flag != nil {
			layers.SetDefault(s.Name, flag.DefValue)
		}
		// Flags and files have been checked already, so a fault can only be the environment's.
		if err := s.Apply(&settings, layers.GetString(s.Name)); err != nil {
			return Settings{}, fmt.Errorf("%s: %w", variable, err)
		}
	}
	return settings, nil
}

// file is a configuration file.
type file struct {
	path string
	// chosen is false for a file that merely lies in the current folder.
	chosen   bool
	required bool
}

// files returns the files to read, the weakest first.
func files(flags *pflag.FlagSet) []file {
	named := os.Getenv("GRCFIND_CONFIG")
	if flag := flags.Lookup(FileFlag); flag != nil && flag.Changed {
		named = flag.Value.String()
	}
	if named != "" {
		return []file{{path: named, chosen: true, required: true}}
	}
	local := file{path: fileName}
	home, err := os.UserConfigDir()
	if err != nil || !filepath.IsAbs(home) {
		return []file{local}
	}
	own := file{path: filepath.Join(home, "grcfind", fileName), chosen: true}
	if here, err := filepath.Abs(fileName); err == nil && here == own.path {
		return []file{own}
	}
	return []file{own, local}
}

// read returns the file's checked values by the settings' names.
func (f file) read() (map[string]any, error) {
	if _, err := os.Stat(f.path); err != nil && !f.required {
		return nil, nil // also where HOME is another user's folder, or no folder, as in many containers
	}
	content := viper.New()
	content.SetConfigFile(f.path)
	content.SetConfigType("yaml")
	if err := content.ReadInConfig(); errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("no such file")
	} else if err != nil {
		if text, _ := os.ReadFile(f.path); spelling.IndentingTab(text) > 0 {
			return nil, fmt.Errorf("line %d: %s", spelling.IndentingTab(text), spelling.TabInYAML)
		}
		return nil, errors.New(strings.Join(strings.Fields(strings.TrimPrefix(err.Error(), "While parsing config: ")), " "))
	}
	values, written := map[string]any{}, content.AllSettings()
	if version, ok := written["version"]; ok && fmt.Sprint(version) != fileVersion {
		return nil, fmt.Errorf("version %v is unknown; this grcfind reads version %s", version, fileVersion)
	}
	delete(written, "version")
	for _, key := range slices.Sorted(maps.Keys(written)) {
		s, err := Lookup(key)
		if err != nil {
			return nil, err
		}
		if _, twice := values[s.Name]; twice {
			return nil, fmt.Errorf("%s is given twice", s.Name)
		}
		if values[s.Name], err = f.value(s, written[key]); err != nil {
			return nil, fmt.Errorf("%s: %w", key, err)
		}
	}
	return values, nil
}

func (f file) value(s Setting, written any) (string, error) {
	if s.runsCode && !f.chosen {
		return "", fmt.Errorf("a file that merely lies in the current folder may not name a program or library; "+
			"if you trust it, pass --config %s or set GRCFIND_CONFIG", f.path)
	}
	if items, several := written.([]any); several && s.isList {
		written = strings.Trim(fmt.Sprint(items), "[]")
	}
	switch written.(type) {
	case []any, map[string]any:
		return "", errors.New("expected a single value")
	}
	value := fmt.Sprint(written)
	if s.isPath && value != "" && !filepath.IsAbs(value) {
		value = filepath.Join(filepath.Dir(f.path), value)
	}
	return value, s.Apply(&Settings{}, value)
}
