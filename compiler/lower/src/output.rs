//! The module being built, with what is equal in it shared.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use emlc_ir::{
    FuncId, Import, ImportId, Module, Operand, Shape, ShapeId, Site, SiteId, Static, StaticId,
};
use emlc_syntax::{FileId, Sources, Span};
use rustc_hash::FxHashMap;

use crate::types::Mono;

pub struct Output<'p> {
    pub module: Module,
    pub sources: &'p Sources,
    shapes: FxHashMap<(Option<Mono>, Shape), ShapeId>,
    constants: FxHashMap<Static, StaticId>,
    imports: FxHashMap<Import, ImportId>,
    sites: FxHashMap<Site, SiteId>,
    files: SecondaryMap<FileId, Option<u32>>,
}

impl<'p> Output<'p> {
    pub fn new(sources: &'p Sources) -> Self {
        let module = Module {
            functions: PrimaryMap::new(),
            shapes: PrimaryMap::new(),
            statics: PrimaryMap::new(),
            globals: PrimaryMap::new(),
            tables: PrimaryMap::new(),
            imports: PrimaryMap::new(),
            sites: PrimaryMap::new(),
            files: Vec::new(),
            entry: FuncId::new(0),
        };
        Output {
            module,
            sources,
            shapes: FxHashMap::default(),
            constants: FxHashMap::default(),
            imports: FxHashMap::default(),
            sites: FxHashMap::default(),
            files: SecondaryMap::new(),
        }
    }

    /// Types keep their shapes apart, which tells the optimiser what a read may see.
    pub fn shape(&mut self, owner: Option<Mono>, shape: Shape) -> ShapeId {
        let entry = self.shapes.entry((owner, shape));
        *entry.or_insert_with_key(|(_, shape)| self.module.shapes.push(shape.clone()))
    }

    /// An immutable static object.
    pub fn constant(&mut self, object: Static) -> Operand {
        let entry = self.constants.entry(object);
        Operand::Static(
            *entry.or_insert_with_key(|object| self.module.statics.push(object.clone())),
        )
    }

    pub fn string(&mut self, bytes: &[u8]) -> Operand {
        self.constant(Static::Bytes(bytes.to_vec()))
    }

    pub fn import(&mut self, import: Import) -> ImportId {
        let entry = self.imports.entry(import);
        *entry.or_insert_with_key(|import| self.module.imports.push(import.clone()))
    }

    pub fn site(&mut self, span: Span) -> Option<SiteId> {
        let site = self.line(span)?;
        Some(*self.sites.entry(site).or_insert_with(|| self.module.sites.push(site)))
    }

    /// `None` outside the user's own files.
    pub fn line(&mut self, span: Span) -> Option<Site> {
        let source = self.sources.get(span.file).filter(|source| !source.is_library)?;
        let file = *self.files[span.file].get_or_insert_with(|| {
            self.module.files.push(source.path.clone());
            self.module.files.len() as u32 - 1
        });
        Some(Site { file, line: source.line(span.start) })
    }
}
