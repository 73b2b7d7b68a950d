package train

import (
	"cmp"
	"io"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/formats/conllu"
	"github.com/trellis-nlp/trellis/internal/modelstore"
	"github.com/trellis-nlp/trellis/internal/nlp/rawtext"
	"github.com/trellis-nlp/trellis/internal/nlp/treebank"
)

// udLesson is what one stage learns from, and where its model and its progress go.
type udLesson struct {
	output, lang string
	train, dev   []treebank.Sentence
	progress     io.Writer
}

// udFlags are the flags of the commands that learn from UD treebanks.
type udFlags struct {
	output, lang string
	dev, skipped []string
}

func (f *udFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "the model's folder, `DIR/NAME`")
	flags.StringVar(&f.lang, "lang", "", "the language (default: from a UD file name such as fr_sequoia-ud-train.conllu)")
	flags.StringArrayVar(&f.dev, "dev", nil, "a CoNLL-U `FILE` to report scores on")
	flags.StringArrayVar(&f.skipped, "skip-doc", nil, "leave out the document with this newdoc `ID`")
	_ = cmd.MarkFlagRequired("output") // fails only for a flag that is not there
}

func (f *udFlags) read(cmd *cobra.Command, trainFiles []string) (udLesson, error) {
	lesson := udLesson{output: f.output, lang: cmp.Or(f.lang, udLanguage(trainFiles)), progress: cmd.ErrOrStderr()}
	if err := modelstore.CheckDestination(f.output); err != nil {
		return lesson, command.Usage(err)
	}
	all, err := conllu.ReadFiles(trainFiles...)
	if err != nil {
		return lesson, err
	}
	for _, document := range rawtext.Split(all, "newdoc") {
		if id, _ := document[0].Comment("newdoc"); !slices.Contains(f.skipped, id) {
			lesson.train = append(lesson.train, document...)
		}
	}
	if len(lesson.train) == 0 {
		return lesson, command.Usagef("%s has no sentence to learn from; give a treebank in CoNLL-U", trainFiles[0])
	}
	lesson.dev, err = conllu.ReadFiles(f.dev...)
	return lesson, err
}

var udFileName = regexp.MustCompile(`^([a-z]{2,3})(?:_\w+)?-ud-`)

// udLanguage returns the language of the first file that is named as UD names them, or "".
func udLanguage(paths []string) string {
	for _, path := range paths {
		if match := udFileName.FindStringSubmatch(filepath.Base(path)); match != nil {
			return match[1]
		}
	}
	return ""
}
