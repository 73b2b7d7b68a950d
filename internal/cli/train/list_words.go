package train

import "github.com/spf13/cobra"

func wordsCommands() []*cobra.Command {
	return []*cobra.Command{morphemesCommand(), transliterateCommand()}
}
