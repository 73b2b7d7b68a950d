package train

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/cli/tagtrain"
	"github.com/trellis-nlp/trellis/internal/modelstore"
)

func tagCommand() *cobra.Command {
	var flags tagtrain.Flags
	var output, lang string
	cmd := &cobra.Command{
		Use:   "tag -o DIR/NAME CORPUS...",
		Short: "Train a part-of-speech tagger",
		Example: `  trellis train tag -o models/mine --dev dev.conllu train.conllu
  trellis run --models models --set tag.model=mine notes.txt`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := modelstore.CheckDestination(output); err != nil {
				return command.Usage(err)
			}
			trainer, sentences, err := flags.Open(paths, cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			model, err := trainer.Train(cmd.Context(), sentences)
			if err != nil {
				return err
			}
			if err := modelstore.Save(output, model.File(lang)); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "wrote the %s tagger %s\n", flags.Method, output)
			return err
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the model's folder, as DIR/NAME")
	cmd.Flags().StringVar(&lang, "lang", "", "the language of the corpus, by which --lang finds the model")
	flags.Register(cmd.Flags())
	_ = cmd.MarkFlagRequired("output") // the flag exists
	return cmd
}
